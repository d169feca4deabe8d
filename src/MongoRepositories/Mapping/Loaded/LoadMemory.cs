using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MongoDB.Bson;

namespace MongoRepositories.Mapping;

/// <summary>
/// What a later save must know about loaded objects of one class. Nothing is kept of an object that is all of its document, unless its
/// changes are tracked.
/// </summary>
internal sealed class LoadMemory(DocumentModel document)
{
    // Past this many, any entity of the class is taken to have unknown elements.
    private const int MostLossyIds = 1000;

    private readonly ConcurrentDictionary<object, bool> _lossyIds = [];
    private int _lossyCount;

    /// <summary>The stored form of list items, and of very deep objects, that had unknown or server-managed elements.</summary>
    public ObjectNotes<ItemOrigin> Origins { get; } = new(document);

    /// <summary>The names that an object's <c>[BsonExtraElements]</c> member has held.</summary>
    public ObjectNotes<ConcurrentDictionary<string, bool>> ExtraNames { get; } = new(document);

    public ObjectNotes<Omission> Omissions { get; } = new(document);

    /// <summary>The documents of tracked entities, as they were loaded or last saved.</summary>
    public ConditionalWeakTable<object, Snapshot> Snapshots { get; } = [];

    /// <param name="value">The object that was read.</param>
    /// <param name="start">Stands before its document.</param>
    /// <param name="end">Stands after it.</param>
    public void OnRead(object value, BsonInput start, in BsonInput end)
    {
        var hasUnknown = end.UnknownElements != start.UnknownElements;
        if (!end.KeepsUnknown)
        {
            if (hasUnknown && start.Depth == 0)
            {
                NoteLossy(value);
            }

            return;
        }

        if (document.ExtraElements?.Get(value) is { } extra)
        {
            var names = extra is BsonDocument elements ? elements.Names : ((IDictionary<string, object>)extra).Keys;
            ExtraNames.Add(value, new(concurrencyLevel: 1, names.Select(name => KeyValuePair.Create(name, true)), comparer: null));
        }

        if (start.Depth == 0 && document.Saving.TracksChanges)
        {
            Snapshots.AddOrUpdate(value, new LoadedSnapshot(start.Take(end.Position - start.Position).ToArray()));
        }
        else if ((hasUnknown || document.Saving.ServerManaged.Length > 0) && (start.IsAtItem || start.Depth >= Limits.MergeDepth))
        {
            Origins.Add(value, new(start.Take(end.Position - start.Position).ToArray(), hasUnknown));
        }
    }

    /// <summary>Whether replacing this entity's document drops elements that were seen when it was read.</summary>
    public bool IsLossy(object entity) =>
        _lossyCount > MostLossyIds || (_lossyCount > 0 && document.Id?.Get(entity) is { } id && _lossyIds.ContainsKey(id));

    private void NoteLossy(object entity)
    {
        if (_lossyCount <= MostLossyIds && document.Id?.Get(entity) is { } id && _lossyIds.TryAdd(id, true))
        {
            Interlocked.Increment(ref _lossyCount);
        }
    }
}

/// <summary>The document that a tracked entity is compared with.</summary>
internal abstract class Snapshot
{
    /// <summary>The database and the collection that have it. Null means the class's own collection.</summary>
    public (string Database, string Collection)? Place { get; set; }
}

internal sealed class LoadedSnapshot(byte[] bytes) : Snapshot
{
    public byte[] Bytes => bytes;
}
