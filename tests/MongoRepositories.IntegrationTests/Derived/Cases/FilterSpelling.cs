using System.Text.RegularExpressions;
using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Derived.Cases;

/// <summary>Gives filters that mean the same one spelling.</summary>
public static partial class FilterSpelling
{
    public static BsonValue Normalize(BsonValue value) => value switch
    {
        BsonRegularExpression regex => new BsonRegularExpression(Normalize(regex.Pattern), regex.Options),
        BsonArray array => new BsonArray(array.Select(Normalize)),
        BsonDocument document => Normalize(document),
        _ => value,
    };

    /// <summary>The filter without the spellings that follow a pattern which ignores case. They are only there for an index.</summary>
    public static BsonDocument WithoutSpellings(BsonDocument filter) => new(filter.SelectMany(condition => condition switch
    {
        { Name: "$and", Value: BsonArray and [BsonDocument first, BsonDocument second] }
            when first.Names.SequenceEqual(second.Names) && second[0] is BsonDocument test && test.Contains("$in") => first.Elements,
        { Name: "$and", Value: BsonArray parts } => parts.Cast<BsonDocument>().SelectMany(WithoutSpellings),
        { Name: "$or", Value: BsonArray parts } => [new("$or", new BsonArray(parts.Cast<BsonDocument>().Select(WithoutSpellings)))],
        _ => [condition],
    }));

    private static BsonValue Normalize(BsonDocument document) => document.ToArray() switch
    {
        [{ Name: "$eq", Value: var value }] => value,
        [{ Name: "$in", Value: BsonArray and [var only] }] => Normalize(only),
        [{ Name: "$nin", Value: BsonArray and [var only] }] => Negate(Normalize(only)),
        [{ Name: "$not", Value: var inner }] => Negate(Normalize(inner)),
        var elements => new BsonDocument(elements.Select(element => new BsonElement(element.Name, Normalize(element.Value)))),
    };

    private static BsonDocument Negate(BsonValue test) => new(test is BsonRegularExpression or BsonDocument ? "$not" : "$ne", test);

    // An outer .* changes nothing in an unanchored search. Each literal punctuation mark becomes its code.
    private static string Normalize(string pattern)
    {
        var spelled = Literal().Replace(pattern, match => string.Concat(
            match.Groups["text"].Value.Select(c => Special.Contains(c) ? $"\\x{(int)c:x2}" : c.ToString())));
        return OuterWildcard().Replace(spelled, "");
    }

    private static string Special => @"\^$.|?*+()[]{}";

    [GeneratedRegex(@"\\Q(?<text>.*?)\\E|\\(?<text>[^A-Za-z0-9])")]
    private static partial Regex Literal();

    [GeneratedRegex(@"^\.\*|\.\*$")]
    private static partial Regex OuterWildcard();
}
