using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>Where a page ends in the order of an index.</summary>
/// <param name="Count">The matches up to there, the skipped ones too.</param>
/// <param name="Keys">The keys of the last of them; null if ranges of keys might not find them all.</param>
/// <param name="Ids">The ids of them all, if those were asked for.</param>
internal sealed record Edge(long Count, BsonValue[]? Keys, BsonArray? Ids)
{
    // Each range repeats the keys.
    private const int MostKeyBytes = 4 << 10;

    private static readonly BsonValue[] PlainTypes =
    [
        "missing", "null", "int", "long", "double", "decimal", "string", "object", "binData", "objectId", "bool", "date", "timestamp",
    ];

    /// <summary>Has the server walk the index to the end of the query's page, and sum up what it has passed.</summary>
    public static async ValueTask<Edge> FindAsync(EntityStore store, Query query, BsonDocument keys, bool withIds)
    {
        var summary = new BsonDocument { { ElementNames.Id, BsonNull.Value }, { "count", new BsonDocument("$sum", 1) } };
        summary.Add("ids", new BsonDocument("$push", "$" + ElementNames.Id), withIds);
        foreach (var (index, path) in keys.Names.Index())
        {
            summary.Add($"key{index}", new BsonDocument("$last", "$" + path));
            summary.Add($"types{index}", new BsonDocument("$addToSet", new BsonDocument("$type", "$" + path)));
        }

        var walk = query with
        {
            Stages = [new("$sort", keys), new("$limit", query.Skip + query.Limit!.Value), new("$group", summary)],
            Sort = null,
            Skip = 0,
            Limit = null,
            Projection = null,
        };
        if (await store.ReadAsync(walk).ConfigureAwait(false) is not [var found])
        {
            return new(0, null, null);
        }

        var places = Enumerable.Range(0, keys.ElementCount).ToList();
        var last = places.Select(index => found[$"key{index}"]).ToArray();
        var arePlain = places.TrueForAll(index => found[$"types{index}"].AsBsonArray.All(type => PlainTypes.Contains(type)));
        var areSmall = last.All(key => BsonSize.Of(key, levels: 10) <= MostKeyBytes);
        return new(found["count"].ToInt64(), arePlain && areSmall ? last : null, found.GetValue("ids", null) as BsonArray);
    }
}
