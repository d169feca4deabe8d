using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Splits a long list of ids into filters that each fit in a command.</summary>
internal static class IdChunks
{
    // Far below the 16 MB of a command, and large enough that round trips do not matter.
    private const int IdsPerFilter = 10_000, BytesPerFilter = 4 << 20;

    /// <summary>Filters that together match each of these stored values once.</summary>
    public static IEnumerable<BsonDocument> Of(IEnumerable<BsonValue> ids) =>
        Split(ids).Select(chunk => Conditions.In(ElementNames.Id, chunk));

    /// <summary>The ids of each of those filters.</summary>
    public static IEnumerable<BsonArray> Split(IEnumerable<BsonValue> ids)
    {
        BsonArray chunk = [];
        var bytes = 0;
        foreach (var id in ids.Distinct())
        {
            chunk.Add(id);
            bytes += VariableSize(id);
            if (chunk.Count >= IdsPerFilter || bytes >= BytesPerFilter)
            {
                yield return chunk;
                (chunk, bytes) = ([], 0);
            }
        }

        if (chunk.Count > 0)
        {
            yield return chunk;
        }
    }

    private static int VariableSize(BsonValue id) => id switch
    {
        BsonString text => text.Value.Length * 3,
        BsonBinaryData data => data.Bytes.Length,
        BsonDocument key => key.ToBson().Length,
        _ => 0,
    };
}
