using System.Runtime.InteropServices;
using MongoDB.Bson;

namespace MongoRepositories.Queries;

/// <summary>Conditions that And or Or joins. One that is skipped is left out, as if the name did not have it.</summary>
internal sealed class JoinedConditions(Condition[] parts, Func<List<BsonDocument>, BsonDocument> join) : Condition
{
    public static JoinedConditions All(Condition[] parts) =>
        new(parts, filters => filters is [var only] ? only : BsonFilter.And(CollectionsMarshal.AsSpan(filters)));

    public static JoinedConditions Any(Condition[] parts) => parts is [JoinedConditions only] ? only : new(parts, BsonFilter.Or);

    public override bool IsSkipped(object?[] arguments)
    {
        foreach (var part in parts)
        {
            if (!part.IsSkipped(arguments))
            {
                return false;
            }
        }

        return parts.Length > 0;
    }

    public override async ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments)
    {
        var filters = new List<BsonDocument>(parts.Length);
        foreach (var part in parts)
        {
            if (!part.IsSkipped(arguments))
            {
                filters.Add(await part.BindAsync(store, arguments).ConfigureAwait(false));
            }
        }

        return filters.Count == 0 ? [] : join(filters);
    }
}
