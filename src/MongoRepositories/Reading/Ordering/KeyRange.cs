using MongoDB.Bson;

namespace MongoRepositories.Reading;

/// <summary>A test of one sort key, with the first and the last bracket of types that it can match.</summary>
internal readonly record struct KeyTest(string Field, BsonValue Test, int FirstBracket, int LastBracket)
{
    public bool Excludes(KeyTest other) => Field == other.Field && (LastBracket < other.FirstBracket || other.LastBracket < FirstBracket);
}

/// <summary>The rows that pass all of these tests.</summary>
internal sealed record KeyRange(KeyTest[] Tests)
{
    /// <summary>The rows that are in both lists. Given the two apart, the server would seek only one and filter by the other.</summary>
    public static List<KeyRange> Intersect(List<KeyRange> left, List<KeyRange> right) =>
    [
        .. from one in left
           from other in right
           where !one.Tests.Any(test => other.Tests.Any(test.Excludes))
           select new KeyRange([.. one.Tests, .. other.Tests]),
    ];

    public static List<BsonDocument> Filters(List<KeyRange> ranges) =>
        ranges.ConvertAll(range => BsonFilter.And([.. range.Tests.Select(test => new BsonDocument(test.Field, test.Test))]));
}
