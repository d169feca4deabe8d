using System.Collections;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>
/// Replaces the stand-ins that references are read as: level by level, with one query for each referenced type.
/// Each document is loaded once, which is what ends a cycle.
/// </summary>
internal sealed class ReferenceLoader(EntityStore origin)
{
    private readonly EntityModels _models = origin.Entity.Models;
    private readonly ReadPreference? _source = origin.RowSource;
    private readonly Dictionary<(string Collection, BsonValue Id), Loaded> _loaded = [];
    private readonly HashSet<(DocumentModel Target, BsonValue Id)> _asked = [];
    private readonly List<Slot> _slots = [];

    public ValueTask LoadAsync(Codec codec, IEnumerable<object?> rows, bool areEntities)
    {
        foreach (var row in rows.OfType<object>())
        {
            if (areEntities && origin.Entity.Of(row).Id is { } id)
            {
                Remember(origin.CollectionName, id.Codec.ToBsonValue(id.Get(row)), row);
            }

            Collect(codec, row);
        }

        return ResolveAsync();
    }

    /// <summary>Loads what some members refer to, and leaves the other members of their owners alone.</summary>
    public ValueTask LoadAsync(IEnumerable<(object Owner, MemberModel Member)> members)
    {
        foreach (var (owner, member) in members)
        {
            CollectMember(owner, member);
        }

        return ResolveAsync();
    }

    private async ValueTask ResolveAsync()
    {
        Stack<Level> levels = [];
        for (var done = 0; done < _slots.Count;)
        {
            var level = new Level(_slots[done..], []);
            levels.Push(level);
            done = _slots.Count;
            foreach (var same in level.Slots.GroupBy(slot => slot.Target))
            {
                await FetchAsync(same.Key, same.SelectMany(slot => slot.Ids), level).ConfigureAwait(false);
            }
        }

        // A set hashes its items, and a record's hash covers its own references, so those are filled first.
        foreach (var slot in Enumerable.Reverse(_slots).OrderBy(slot => slot.Member.Codec is ICollectionCodec))
        {
            NoteMissing(slot);
            Fill(slot);
        }

        if (levels.Any(level => level.Announced.Count > 0))
        {
            await AnnounceAsync(levels).ConfigureAwait(false);
        }
    }

    // The deepest level comes first, so that a listener that returns a copy copies finished references.
    private async ValueTask AnnounceAsync(Stack<Level> levels)
    {
        foreach (var level in levels)
        {
            foreach (var loaded in level.Announced)
            {
                var converted = await origin.Call.Listeners.AfterConvertAsync(loaded.Entity).ConfigureAwait(false);
                (loaded.IsReplaced, loaded.Entity) = (!ReferenceEquals(converted, loaded.Entity), converted);
            }

            Refill(level.Slots);
        }

        Refill(_slots);

        void Refill(List<Slot> slots) =>
            slots.FindAll(slot => slot.Ids.Any(id => Find(slot.Target, id) is { IsReplaced: true })).ForEach(Fill);
    }

    private async ValueTask FetchAsync(DocumentModel target, IEnumerable<BsonValue> ids, Level level)
    {
        var wanted = ids.Where(id => !id.IsBsonNull && Find(target, id) is null && _asked.Add((target, id))).ToList();
        await FetchAsync(target, wanted, _source, level).ConfigureAwait(false);

        // A secondary may not have the target yet. Taking it for deleted would have the next save drop the pointer.
        if (wanted.FindAll(id => Find(target, id) is null) is [_, ..] missing && MayLag())
        {
            await FetchAsync(target, missing, ReadPreference.PrimaryPreferred, level).ConfigureAwait(false);
        }
    }

    private bool MayLag() => origin.Call.Transaction is null
        && (_source ?? origin.CollectionSettings.ReadPreference).ReadPreferenceMode
            is not (ReadPreferenceMode.Primary or ReadPreferenceMode.PrimaryPreferred);

    private async ValueTask FetchAsync(DocumentModel target, List<BsonValue> wanted, ReadPreference? source, Level level)
    {
        var store = origin.Call.StoreOf(target.Type);
        var rows = Rows.Of<object>(store.Entity);

        // The server's first batch would otherwise stop at 101 documents, and cost a second round trip.
        var options = new QueryOptions { BatchSize = wanted.Count + 1, ReadPreference = source };
        foreach (var query in store.WithIds(wanted))
        {
            foreach (var entity in await ReadAsync(query with { Options = options }).ConfigureAwait(false))
            {
                var id = target.Id!.Codec.ToBsonValue(store.Entity.Of(entity).Id!.Get(entity));
                if (Find(target, id) is null)
                {
                    var loaded = Remember(store.CollectionName, id, entity);
                    Collect(target.Codec, entity);
                    if (store.HasListeners)
                    {
                        level.Announced.Add(loaded);
                    }
                }
            }
        }

        async ValueTask<List<object>> ReadAsync(Query query)
        {
            if (rows.DirectFormat(store) is { } format)
            {
                return await store.ReadAsync(query, format).ConfigureAwait(false);
            }

            var documents = await store.ReadAsync(query).ConfigureAwait(false);
            return await rows.ConvertAsync(store, documents).ConfigureAwait(false);
        }
    }

    private Loaded Remember(string collection, BsonValue id, object entity) =>
        _loaded[(collection, id)] = new Loaded(entity, _loaded.GetValueOrDefault((collection, id)));

    private Loaded? Find(DocumentModel target, BsonValue id)
    {
        var loaded = _loaded.GetValueOrDefault((origin.Call.CollectionOf(target), id));
        while (loaded is not null && !target.Type.IsInstanceOfType(loaded.Entity))
        {
            loaded = loaded.AsOtherClass;
        }

        return loaded;
    }

    private void Collect(Codec codec, object? value)
    {
        if (value is null || !_models.HasReferences(codec))
        {
            return;
        }

        if (codec.Document is { } declared)
        {
            foreach (var member in (declared.Family.ModelOf(value.GetType()) ?? declared).Members)
            {
                CollectMember(value, member);
            }
        }
        else if (codec is ObjectCodec)
        {
            Collect(_models.Mapping.CodecFor(value.GetType()), value.GetType() == typeof(object) ? null : value);
        }
        else if (codec.Uncast != codec)
        {
            Collect(codec.Uncast, value);
        }
        else if (codec is not (ICollectionCodec or IDictionaryCodec) && Composites.PartTypes(codec.Type) is [_, ..])
        {
            foreach (var part in Composites.Parts(value).OfType<object>())
            {
                Collect(_models.Mapping.CodecFor(part.GetType()), part);
            }
        }
        else if (codec.Item is { } item)
        {
            foreach (var one in codec is IDictionaryCodec dictionary ? dictionary.Values(value) : ItemsOf(codec, value))
            {
                Collect(item, one);
            }
        }
    }

    private void CollectMember(object owner, MemberModel member)
    {
        var value = member.Get(owner);
        if (member.Reference is not { } reference)
        {
            Collect(member.Codec, value);
        }
        else if (value is not null)
        {
            var standIns = member.Codec is ICollectionCodec ? ItemsOf(member.Codec, value) : [value];
            var ids = standIns.Select(standIn => reference.Target.Id!.Codec.ToBsonValue(reference.IdOf(standIn))).ToArray();
            if (value is not IList && member.Codec is ICollectionCodec set && standIns.ToList() is [{ } only]
                && reference.HasLookalike(only, set))
            {
                throw new MappingException(
                    $"{owner.GetType().Display()}.{member.Name} is a set of references, but the equality of {only.GetType().Display()} "
                    + "ignores the id, which is all that is known when the set is read. Make it a list, or compare ids.");
            }

            if (reference.Target.CollectionChoice is not null)
            {
                RefuseOtherCollections(owner, member, standIns.Select(reference.CollectionNamedBy));
            }

            // With nothing to load, the member keeps what its initializer gave it.
            if (ids.Any(id => !id.IsBsonNull))
            {
                _slots.Add(new Slot(owner, member, reference.Target, ids));
            }
        }
    }

    // The chosen collection may well have another document with the same id.
    private void RefuseOtherCollections(object owner, MemberModel member, IEnumerable<string?> named)
    {
        var target = member.Reference!.Target;
        if (named.FirstOrDefault(name => name is not null && name != origin.Call.CollectionOf(target)) is { } other)
        {
            throw new MappingException(
                $"{owner.GetType().Display()}.{member.Name} refers to collection {Wording.Quote(other)}, but UseCollectionName has chosen "
                + $"{Wording.Quote(origin.Call.CollectionOf(target))} for {target.Type.Display()}. Read it where that collection is "
                + "chosen, or map the member as a MongoDBRef.");
        }
    }

    private static IEnumerable<object?> ItemsOf(Codec codec, object collection) =>
        codec.IsDefault(collection) ? [] : ((IEnumerable)collection).Cast<object?>();

    private void NoteMissing(Slot slot)
    {
        origin.NoteReloaded(slot.Owner);
        List<int>? missing = null;
        for (var index = 0; index < slot.Ids.Length; index++)
        {
            if (!slot.Ids[index].IsBsonNull && Find(slot.Target, slot.Ids[index]) is null)
            {
                (missing ??= []).Add(index);
            }
        }

        if (missing is not null)
        {
            origin.NotePointers(slot.Owner, slot.Member, missing);
        }
    }

    // A reference to a document that is gone, or hidden by a query filter, becomes null, and is left out of a collection.
    private void Fill(Slot slot)
    {
        var found = slot.Ids.Select(id => Find(slot.Target, id)?.Entity).OfType<object>();
        var value = slot.Member.Codec is ICollectionCodec
            ? ReferenceSets.Build(slot.Owner, slot.Member, [.. found], _models.Mapping)
            : found.FirstOrDefault();
        if (_models.Mapping.CodecFor(slot.Owner.GetType()).Document?.Observer<EventSource>() is { } events)
        {
            events.SetLoaded(slot.Owner, slot.Member, value);
        }
        else
        {
            slot.Member.Set(slot.Owner, value);
        }
    }

    private sealed record Slot(object Owner, MemberModel Member, DocumentModel Target, BsonValue[] Ids);

    private sealed record Level(List<Slot> Slots, List<Loaded> Announced);

    /// <summary>A document as an object. Unrelated classes can be mapped to one collection, so it may also be loaded as another.</summary>
    private sealed class Loaded(object entity, Loaded? asOtherClass)
    {
        public object Entity { get; set; } = entity;

        public bool IsReplaced { get; set; }

        public Loaded? AsOtherClass => asOtherClass;
    }
}
