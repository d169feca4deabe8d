using MongoDB.Bson;

namespace MongoRepositories.Compatibility.Tests;

/// <summary>Scrolls through the three <see cref="Scalars"/>, a row at a time.</summary>
internal static class Scrolls
{
    /// <summary>Reads a name such as <c>Flag,-Price</c>, where the minus means descending.</summary>
    public static Sort SortNamed(string name) => name.Split(',')
        .Select(key => key.StartsWith('-') ? Sort.ByDescending(key[1..]) : Sort.By(key))
        .Aggregate((sort, next) => sort.And(next));

    public static Window<Scalars> OneRow(IMongoTemplate template, Sort sort, ScrollPosition position) =>
        template.Scroll<Scalars>(row => true, position, 1, sort);

    /// <summary>The ids in order, and the tokens on either side of the second row.</summary>
    public static BsonDocument AroundTheMiddle(IMongoTemplate template, Sort sort)
    {
        var first = OneRow(template, sort, ScrollPosition.Start);
        var middle = OneRow(template, sort, first.Next);
        var last = OneRow(template, sort, middle.Next);
        return new()
        {
            ["ids"] = new BsonArray { first.Content[0].Id, middle.Content[0].Id, last.Content[0].Id },
            ["previous"] = middle.Previous.ToToken(),
            ["next"] = middle.Next.ToToken(),
        };
    }
}
