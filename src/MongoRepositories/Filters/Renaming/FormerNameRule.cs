using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Makes each test on the element that a reader would take: the current one if it is there, and else a former one.</summary>
internal sealed class FormerNameRule : FilterRule
{
    public override bool TakesWholeTests => true;

    /// <summary>Applies this rule alone, to conditions that already test stored values.</summary>
    public static BsonDocument Apply(BsonDocument filter, FieldPath root) =>
        new FilterWalk(new FormerNameRule(), FilterOrigin.Stored).Filter(filter, new FieldScope(root)) ?? filter;

    /// <summary>The conditions on current names that this rule turned into alternatives. An upsert takes no values from those.</summary>
    public static IEnumerable<BsonDocument> ConditionsIn(BsonDocument rewritten)
    {
        foreach (var condition in BsonFilter.Conjuncts(rewritten))
        {
            if (condition is not { Name: "$or", Value: BsonArray and [BsonDocument first, BsonDocument former, ..] })
            {
                continue;
            }

            // A path with several renamed steps has alternatives within alternatives.
            var current = ConditionsIn(first).FirstOrDefault() ?? first;
            if (current.ElementCount == 1 && BsonFilter.Conjuncts(former).Any(test => GuardsPath(test, current.GetElement(0).Name)))
            {
                yield return current;
            }
        }
    }

    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        // A search by distance runs on the index of one element, and the server takes it in no alternative.
        if (condition.Path is not { } resolved || condition.Operators?.Names.Any(name => name is "$near" or "$nearSphere") == true)
        {
            return null;
        }

        var test = resolved.Field is { } field && FormerNames.AreIn(field.Codec)
            ? InsideItems(condition.Test, field, condition.Origin)
            : condition.Test;
        var path = new RenamedPath(condition.Name, resolved);
        return path.HasFormerName ? Condition(path, path.Steps, start: 0, next: 0, test)
            : test == condition.Test ? null
            : new(condition.Name, test);
    }

    public override BsonValue? RewriteExpression(BsonValue expression, FieldScope scope) =>
        scope.Root is { } root ? CurrentNames.InExpression(expression, root.Codec.Leaf) : null;

    private static bool GuardsPath(BsonElement test, string path) =>
        test.Value == new BsonDocument("$exists", false) && FieldSets.Overlap(test.Name, path);

    /// <param name="path">The path as it was written.</param>
    /// <param name="names">Its steps, as they are spelt in this alternative.</param>
    /// <param name="start">The first step inside the item that is being tested.</param>
    /// <param name="next">The first step whose name is still to be chosen.</param>
    /// <param name="test">The test.</param>
    private static BsonDocument Condition(RenamedPath path, string[] names, int start, int next, BsonValue test)
    {
        var renamed = Enumerable.Range(next, names.Length - next).FirstOrDefault(path.IsRenamed, -1);
        if (renamed < 0)
        {
            return new(string.Join('.', names[start..]), test);
        }

        // Each item has names of its own, so the choice is made inside $elemMatch.
        var inItem = Enumerable.Range(start + 1, renamed - start).FirstOrDefault(path.IsInEachItem, -1);
        if (inItem >= 0)
        {
            return ItemTests.Across(
                string.Join('.', names[start..inItem]),
                string.Join('.', names[start..]),
                test,
                positive => Condition(path, names, inItem, inItem, positive));
        }

        List<BsonDocument> alternatives = [], earlierAreMissing = [];
        var choices = path.NamesAt(renamed).ToList();
        foreach (var name in choices)
        {
            string[] spelt = [.. names[..renamed], name, .. names[(renamed + 1)..]];
            var element = string.Join('.', spelt[start..(renamed + 1)]);
            var isPresent = name != choices[^1] && ItemTests.MayMatchMissing(test) ? Conditions.Test(element, "$exists", true) : null;
            alternatives.Add(BsonFilter.And([.. earlierAreMissing, isPresent, Condition(path, spelt, start, renamed + 1, test)]));
            earlierAreMissing.Add(Conditions.Test(element, "$exists", false));
        }

        return BsonFilter.Or(alternatives);
    }

    /// <summary>The test on a value that holds renamed members, with the conditions on its items rewritten.</summary>
    private BsonValue InsideItems(BsonValue test, FieldPath field, FilterOrigin origin)
    {
        if (BsonFilter.OperatorsOf(test) is { } operators)
        {
            return new BsonDocument(operators.Select(one => new BsonElement(one.Name, one switch
            {
                { Name: "$elemMatch", Value: BsonDocument item } when !FilterWalk.TestsItemItself(item) =>
                    new FilterWalk(this, origin).Filter(item, new FieldScope(field)) ?? item,
                { Name: "$elemMatch" or "$not" or "$eq" or "$ne" or "$in" or "$nin" or "$all" } => InsideItems(one.Value, field, origin),
                _ => one.Value,
            })));
        }

        return test switch
        {
            BsonArray values => new BsonArray(values.Select(value => InsideItems(value, field, origin))),
            BsonDocument { ElementCount: > 0 } => throw new NotSupportedException(
                $"'{field.Stored}' cannot be compared as a whole, as {field.Codec.Leaf.Type.Display()} holds a member with [FormerName], "
                + "and so has several stored forms. Compare its members."),
            _ => test,
        };
    }
}
