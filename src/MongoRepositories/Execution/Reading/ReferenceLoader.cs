using System.Collections;
using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>
/// Replaces the stand-ins that references are read as: level by level, with one query for each referenced type.
/// Each document is loaded once, which is what ends a cycle.
/// </summary>
internal sealed class ReferenceLoader(EntityStore origin, Call call)
{
    private readonly DataScope _scope = origin.Scope;
    private readonly Dictionary<(string Collection, BsonValue Id), object> _loaded = [];
    private readonly HashSet<(DocumentModel Target, BsonValue Id)> _asked = [];
    private readonly List<(EntityStore Store, (string, BsonValue) Key)> _withListeners = [];
    private readonly List<Slot> _slots = [];

    public async ValueTask LoadAsync(Codec codec, IEnumerable<object?> rows, bool areEntities)
    {
        foreach (var row in rows.OfType<object>())
        {
            if (areEntities && origin.Entity.Of(row).Id is { } id)
            {
                _loaded.TryAdd((origin.Collection.Name, id.Codec.ToBsonValue(id.Get(row))), row);
            }

            Collect(codec, row);
        }

        for (var done = 0; done < _slots.Count;)
        {
            var level = _slots[done..];
            done = _slots.Count;
            foreach (var same in level.GroupBy(slot => slot.Member.Reference!.Target))
            {
                await FetchAsync(same.Key, same.SelectMany(slot => slot.Ids)).ConfigureAwait(false);
            }
        }

        _slots.ForEach(Fill);
        if (_withListeners.Count > 0)
        {
            foreach (var same in _withListeners.GroupBy(entry => entry.Store, entry => entry.Key))
            {
                var listeners = new ListenerCalls(same.Key, call);
                foreach (var key in same)
                {
                    _loaded[key] = await listeners.AfterConvertAsync(_loaded[key]).ConfigureAwait(false);
                }
            }

            _slots.ForEach(Fill);
        }
    }

    private async ValueTask FetchAsync(DocumentModel target, IEnumerable<BsonValue> ids)
    {
        var store = new EntityStore(_scope, _scope.Model.Entity(target.Type));
        var rows = store.Entity.BoxedRows;
        var wanted = ids.Where(id => !id.IsBsonNull && !_loaded.ContainsKey((target.Collection, id)) && _asked.Add((target, id))).ToList();
        foreach (var filter in IdFilters.Chunks(wanted, target.Id!.Codec))
        {
            var query = store.Prepare(new Query(filter), rows, call);
            var entities = rows.DirectFormat(store) is { } format
                ? await store.Collection.ReadAsync(query, format, call).ConfigureAwait(false)
                : await rows.ConvertAsync(store, await store.Collection.ReadAsync(query, RowFormat.Documents, call).ConfigureAwait(false), call)
                    .ConfigureAwait(false);
            foreach (var entity in entities)
            {
                var key = (target.Collection, target.Id.Codec.ToBsonValue(store.Entity.Of(entity).Id!.Get(entity)));
                if (_loaded.TryAdd(key, entity))
                {
                    Collect(target.Codec, entity);
                    _withListeners.AddRange(store.HasListeners ? [(store, key)] : []);
                }
            }
        }
    }

    private void Collect(Codec codec, object? value)
    {
        if (value is null || !_scope.Model.HasReferences(codec))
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
            Collect(_scope.Model.Mapping.CodecFor(value.GetType()), value.GetType() == typeof(object) ? null : value);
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

            // With nothing to load, the member keeps what its initializer gave it.
            _slots.AddRange(ids.Any(id => !id.IsBsonNull) ? [new Slot(owner, member, ids)] : []);
        }
    }

    private static IEnumerable<object?> ItemsOf(Codec codec, object collection) => codec.IsDefault(collection) ? [] : ((IEnumerable)collection).Cast<object?>();

    // A reference to a document that is gone, or hidden by a query filter, becomes null, and is left out of a collection.
    private void Fill(Slot slot)
    {
        var target = slot.Member.Reference!.Target;
        var found = slot.Ids.Select(id => _loaded.GetValueOrDefault((target.Collection, id))).Where(target.Type.IsInstanceOfType);
        slot.Member.Set(slot.Owner, slot.Member.Codec is ICollectionCodec collection ? collection.Build(found) : found.FirstOrDefault());
    }

    private sealed record Slot(object Owner, MemberModel Member, BsonValue[] Ids);
}
