using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>
/// Spells out an equality on a wrapper, which lists its value and its earlier form, as one filter for each. Inside an <c>$or</c>, the
/// server does not merge the parts of an index that a list picks, and sorts every match instead.
/// </summary>
internal static class FormAlternatives
{
    private const int MostForms = 3;
    private const int MostAlternatives = 8;

    /// <summary>Filters that together match what this one does.</summary>
    public static List<BsonDocument> Of(BsonDocument filter)
    {
        var conditions = BsonFilter.Conjuncts(filter);
        if (!conditions.Any(condition => FormsIn(condition) is not null))
        {
            return [filter];
        }

        List<BsonDocument> alternatives = [[]];
        foreach (var condition in conditions)
        {
            List<BsonDocument> tests = FormsIn(condition) is { } forms && alternatives.Count * forms.Count <= MostAlternatives
                ? [.. forms.Select(form => new BsonDocument(condition.Name, BsonFilter.EqualTo(form)))]
                : [new BsonDocument(condition)];
            alternatives = [.. alternatives.SelectMany(_ => tests, (before, test) => BsonFilter.And(before, test))];
        }

        return alternatives;
    }

    private static BsonArray? FormsIn(BsonElement condition) =>
        condition.Value is BsonDocument { ElementCount: 1 } test
        && test.GetValue("$in", null) is BsonArray { Count: > 1 and <= MostForms } forms
        && forms.Any(form => form.IsBsonDocument) && !forms.Any(form => form.IsBsonRegularExpression)
            ? forms
            : null;
}
