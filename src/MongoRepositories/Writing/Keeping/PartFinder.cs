using System.Collections;
using System.Collections.Concurrent;
using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>Walks an entity beside its written document, and joins each object's elements with what is remembered of its load.</summary>
/// <param name="store">The store that saves it.</param>
/// <param name="mayBeEdited">Whether listeners have seen the document, so that it may no longer mirror the entity.</param>
internal sealed class PartFinder(EntityStore store, bool mayBeEdited)
{
    /// <summary>Whether its references are still stand-ins, so that it lacks no pointer.</summary>
    public bool HasAllPointers { get; init; }

    /// <summary>Puts back the pointers that the entity lacks, so the document must be the caller's own.</summary>
    public ObjectPart OfEntity(object entity, BsonDocument written) => OfObject(store.Entity.Document, entity, written, origin: null);

    private static DocumentModel? ModelOf(Codec codec, object? value) =>
        value is not null && codec.Kind == ValueKind.Document ? codec.Document?.Family.ModelOf(value.GetType()) : null;

    private static BsonDocument Parse(byte[] bytes) => new BsonInput(bytes).ReadValue(BsonType.Document).AsBsonDocument;

    // An origin goes to its own object or else to the closest copy of it, and to no second copy.
    private static ItemOrigin?[] OriginsOf(Codec codec, object?[] items)
    {
        var notes = Array.ConvertAll(items, item => ModelOf(codec, item)?.Loaded.Origins is { HasNotes: true } some ? some : null);
        var origins = items.Select((item, index) => notes[index]?.Of(item!)).ToArray();
        var taken = origins.OfType<ItemOrigin>().ToHashSet();
        var copies = Enumerable.Range(0, items.Length)
            .Where(index => origins[index] is null && notes[index] is not null)
            .Select(index => (Index: index, Original: notes[index]!.OfOriginal(items[index]!)))
            .OrderByDescending(copy => copy.Original.Shared);
        foreach (var (index, (origin, _)) in copies)
        {
            origins[index] = origin is not null && taken.Add(origin) ? origin : null;
        }

        return origins;
    }

    // An element that the member has never held may be another writer's, so only the ones that it has lost are removed.
    private static IEnumerable<string> ExtrasOnceHeld(DocumentModel model, object owner)
    {
        var notes = model.Loaded.ExtraNames;
        var held = notes.Of(owner) ?? notes.OfOriginal(owner).Note ?? new ConcurrentDictionary<string, bool>();
        notes.PassOn(held, owner);
        foreach (var name in new ExtraElements(model).Of(model.ExtraElements!.Get(owner))?.Names ?? [])
        {
            held[name] = true;
        }

        return held.Keys.Where(name => name != ElementNames.Id);
    }

    private static void RestorePointers(Omission omission, MemberModel member, object? value, BsonDocument written)
    {
        if (!omission.Pointers.TryGetValue(member.ElementName, out var missing))
        {
            return;
        }

        if (member.Codec is not ICollectionCodec)
        {
            if (value is null)
            {
                written[member.ElementName] = missing[0].Pointer;
            }
            else
            {
                // It has been given another target, so a later null is the caller's own.
                omission.Pointers.TryRemove(member.ElementName, out _);
            }
        }
        else if (written.GetValue(member.ElementName, null) is BsonArray pointers)
        {
            var present = pointers.ToHashSet();
            foreach (var (index, pointer) in missing.Where(one => !present.Contains(one.Pointer)))
            {
                pointers.Insert(Math.Min(index, pointers.Count), pointer);
            }
        }
    }

    private Part? Of(Codec codec, object? value, BsonValue written, ItemOrigin? origin) => (codec.Kind, written) switch
    {
        (ValueKind.Document, BsonDocument document) => OfObject(codec.Document!, value, document, origin),
        (ValueKind.Collection, BsonArray { Count: > 0 } items) => OfList(codec, value, items),
        (ValueKind.Dictionary, BsonDocument { ElementCount: > 0 } entries) => OfDictionary(codec, value, entries),
        _ => null,
    };

    private Part? OfNamed(Codec codec, object? value, BsonValue written) =>
        Of(codec, value, written, OriginsOf(codec, [value])[0]);

    private ObjectPart OfObject(DocumentModel declared, object? owner, BsonDocument written, ItemOrigin? origin)
    {
        var own = owner is null ? null : declared.Family.ModelOf(owner.GetType());
        var model = own ?? declared.Family.MarkedIn(written) ?? declared;
        var omission = own is null || HasAllPointers ? null : store.OmissionOf(owner!, own);
        var stored = origin is null ? null : Parse(origin.Bytes);
        var part = new ObjectPart(written, model, declared, [], []) { Source = origin, Origin = stored };
        foreach (var member in model.Saving.Written)
        {
            if (omission is not null && member.Reference is not null)
            {
                RestorePointers(omission, member, member.Get(owner!), written);
            }

            part.Removed.AddRange(member.FormerNames.Where(name => !written.Contains(name)));
            if (!written.TryGetValue(member.ElementName, out var value))
            {
                part.Removed.Add(member.ElementName);
            }
            else if (SaveRules.EmbeddedIn(member.Codec) is not null
                && OfNamed(member.Codec, own is null ? null : member.Get(owner!), value) is { } inner)
            {
                part.Inner[member.ElementName] = inner;
            }
        }

        if (own?.ExtraElements is not null)
        {
            part.Removed.AddRange(ExtrasOnceHeld(own, owner!).Where(name => !written.Contains(name)));
        }

        return part;
    }

    private ListPart OfList(Codec codec, object? list, BsonArray written)
    {
        object?[] items = list is null || codec.IsDefault(list) ? [] : [.. ((IEnumerable)list).Cast<object?>()];
        if (CollectionTypes.IsStoredReversed(codec.Type))
        {
            Array.Reverse(items);
        }

        if (mayBeEdited && codec.ToBsonValue(list) as BsonArray is var converted && !written.Equals(converted))
        {
            items = [.. written.Select((item, index) => SourceOf(item, index, converted ?? []))];
        }

        var origins = OriginsOf(codec.Item!, items);
        var parts = written.Select((item, index) =>
            Of(codec.Item!, items.ElementAtOrDefault(index), item, origins.ElementAtOrDefault(index)));
        return new(written, codec.Item!, [.. parts]);

        // A listener may have moved an item, or edited it in place.
        object? SourceOf(BsonValue item, int index, BsonArray before)
        {
            var source = index < before.Count && before[index].Equals(item) ? index : before.IndexOf(item);
            var isEditedInPlace = source < 0 && before.Count == written.Count && !written.Contains(before[index]);
            return items.ElementAtOrDefault(isEditedInPlace ? index : source);
        }
    }

    private DictionaryPart OfDictionary(Codec codec, object? dictionary, BsonDocument written)
    {
        var entries = dictionary is not null && codec is IDictionaryCodec reader ? reader.Entries(dictionary) : [];
        var values = entries.ToLookup(entry => entry.Name, entry => entry.Value);
        var part = new DictionaryPart(written, []);
        foreach (var entry in written)
        {
            if (OfNamed(codec.Item!, values[entry.Name].FirstOrDefault(), entry.Value) is { } inner)
            {
                part.Inner[entry.Name] = inner;
            }
        }

        return part;
    }
}
