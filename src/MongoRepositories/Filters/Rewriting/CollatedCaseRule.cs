using System.Text.RegularExpressions;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Filters;

/// <summary>
/// Makes an equality that ignores case also match what the query's collation takes for equal, such as a name without its accents. It
/// is sent as a pattern, and patterns do not follow a collation, so the text goes beside it.
/// </summary>
internal sealed class CollatedCaseRule : FilterRule
{
    public static BsonDocument FilterOf(BsonDocument filter, FilterOrigin origin, Collation? collation) =>
        origin == FilterOrigin.Generated && collation is not null
            ? new FilterWalk(new CollatedCaseRule(), origin).Filter(filter, FieldScope.Unmapped) ?? filter
            : filter;

    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        if (TextOf(condition.Test) is { } text)
        {
            return Conditions.Test(condition.Name, "$in", new BsonArray { text, condition.Test });
        }

        return Pipelines.OperatorOf(condition.Test) is { Name: "$in" or "$nin", Value: BsonArray values } test
            ? Conditions.Test(condition.Name, test.Name, new BsonArray(values.Select(TextOf).OfType<string>()).AddRange(values))
            : null;
    }

    private static string? TextOf(BsonValue test) =>
        test is BsonRegularExpression { Options: "i" } pattern && HexIdRule.WholeText().Match(pattern.Pattern) is { Success: true } whole
            ? Regex.Unescape(whole.Groups["text"].Value)
            : null;
}
