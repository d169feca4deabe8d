using System.Collections.Concurrent;
using MongoDB.Bson;

namespace MongoRepositories.Mapping;

/// <summary>What a loaded object lacks of its document, so that a save must not take it for removed.</summary>
/// <param name="id">The object's id, if it has one.</param>
internal sealed class Omission(object? id)
{
    public object? Id => id;

    /// <summary>Whether the query left out fields.</summary>
    public bool IsPartial { get; set; }

    /// <summary>The pointers whose targets were hidden or gone, by element, each with its place in the list.</summary>
    public ConcurrentDictionary<string, (int Index, BsonValue Pointer)[]> Pointers { get; } = [];
}
