using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>
/// The one walk over a filter: it shows a rule each condition on a field, however that is nested. Filters are shared between calls, so
/// it changes none. Its methods return a new filter, or null where the rule has left everything as it is.
/// </summary>
internal readonly struct FilterWalk(FilterRule rule, FilterOrigin origin)
{
    private bool IsOnItem { get; init; }

    /// <summary>Whether what an item must meet is a test of the item, and not a filter on its members.</summary>
    public static bool TestsItemItself(BsonValue test) => test is not BsonDocument
        || BsonFilter.OperatorsOf(test)?.Names.Any(name => BsonFilter.IsLogical(name) || name is "$expr" or "$where") == false;

    public BsonDocument? Filter(BsonDocument filter, FieldScope scope)
    {
        BsonDocument?[]? rewrites = null;
        for (var index = 0; index < filter.ElementCount; index++)
        {
            if (Condition(filter.GetElement(index), scope) is { } rewritten)
            {
                (rewrites ??= new BsonDocument?[filter.ElementCount])[index] = rewritten;
            }
        }

        return rewrites is null ? null : Merged(filter, rewrites) ?? SideBySide(filter, rewrites);
    }

    /// <summary>What an item of a list must meet, as in <c>$elemMatch</c> and <c>$pull</c>: the tests of which any one is enough.</summary>
    public BsonValue[]? Item(string list, BsonValue test, FieldScope scope)
    {
        if (!TestsItemItself(test))
        {
            var onMembers = (this with { IsOnItem = false }).Filter(test.AsBsonDocument, scope.Inside(list));
            return onMembers is null ? null : [onMembers];
        }

        if ((this with { IsOnItem = true }).Field(list, test, scope) is not { } rewritten)
        {
            return null;
        }

        // An item has no name by which conditions could be combined, so a rewrite that needs more than alternatives is not made.
        var alternatives = Pipelines.OperatorOf(rewritten) is { Name: "$or", Value: BsonArray parts } ? parts : [rewritten];
        var tests = alternatives.Select(Pipelines.OperatorOf).ToList();
        return tests.TrueForAll(one => one.Name == list) ? [.. tests.Select(one => one.Value)] : null;
    }

    /// <summary>Conditions on one field as one document of operators where they can be, and else side by side.</summary>
    public static BsonDocument Join(string field, IReadOnlyList<BsonDocument> conditions)
    {
        var operators = new BsonDocument();
        foreach (var condition in conditions.Select(Pipelines.OperatorOf))
        {
            if (condition.Name != field || BsonFilter.OperatorsOf(condition.Value) is not { } more || more.Names.Any(operators.Contains))
            {
                return BsonFilter.And([.. conditions]);
            }

            operators.AddRange(more);
        }

        return new(field, operators);
    }

    /// <summary>The filter with the rewrites in the places of their conditions; null if it would then name a field twice.</summary>
    private static BsonDocument? Merged(BsonDocument filter, BsonDocument?[] rewrites)
    {
        var merged = new BsonDocument();
        for (var index = 0; index < rewrites.Length; index++)
        {
            for (var part = 0; part < (rewrites[index]?.ElementCount ?? 1); part++)
            {
                var condition = rewrites[index]?.GetElement(part) ?? filter.GetElement(index);
                if (merged.Contains(condition.Name))
                {
                    return null;
                }

                merged.Add(condition);
            }
        }

        return merged;
    }

    private static BsonDocument SideBySide(BsonDocument filter, BsonDocument?[] rewrites) =>
        BsonFilter.And([.. filter.Select((condition, index) => rewrites[index] ?? new BsonDocument(condition))]);

    private static bool HoldsConditions(BsonElement test) => test.Name is "$not" or "$elemMatch"
        || test is { Name: "$all", Value: BsonArray and [BsonDocument { ElementCount: 1 } first, ..] } && first.Contains("$elemMatch");

    private BsonDocument? Condition(BsonElement condition, FieldScope scope)
    {
        switch (condition)
        {
            case { Name: "$nor" } when !rule.SeesNegations:
                return null;
            case { Value: BsonArray parts } when BsonFilter.IsLogical(condition.Name):
                return Logical(condition.Name, parts, scope);
            case { Name: "$expr" }:
                rule.CheckExpression(condition.Value, scope);
                return rule.RewriteExpression(condition.Value, scope) is { } expression ? new("$expr", expression) : null;
            case { Name: ['$', ..] and not "$id" }:
                return null;
            default:
                return Field(condition.Name, condition.Value, scope);
        }
    }

    private BsonDocument? Logical(string name, BsonArray parts, FieldScope scope)
    {
        BsonArray? copy = null;
        for (var index = 0; index < parts.Count; index++)
        {
            if (parts[index] is BsonDocument part && Filter(part, scope) is { } rewritten)
            {
                (copy ??= [.. parts])[index] = rewritten;
            }
        }

        return copy is null ? null : new(name, copy);
    }

    private BsonDocument? Field(string field, BsonValue test, FieldScope scope)
    {
        var operators = rule.TakesWholeTests ? null : BsonFilter.OperatorsOf(test);
        for (var index = 0; index < operators?.ElementCount; index++)
        {
            if (HoldsConditions(operators.GetElement(index)))
            {
                return operators.ElementCount == 1 ? Nested(field, operators, scope) : OneByOne(field, operators, scope);
            }
        }

        return rule.Rewrite(new(field, test, scope.Resolve(field), origin) { IsOnItem = IsOnItem });
    }

    private BsonDocument? OneByOne(string field, BsonDocument operators, FieldScope scope)
    {
        var plain = new BsonDocument(operators.Where(test => !HoldsConditions(test)));
        var tests = operators.Where(HoldsConditions).Select(test => new BsonDocument(test)).Prepend(plain);
        return AllOf(field, tests.Where(test => test.ElementCount > 0), scope);
    }

    private BsonDocument? AllOf(string field, IEnumerable<BsonValue> tests, FieldScope scope)
    {
        var (conditions, isChanged) = (new List<BsonDocument>(), false);
        foreach (var test in tests)
        {
            var rewritten = Field(field, test, scope);
            isChanged |= rewritten is not null;
            conditions.Add(rewritten ?? new(field, test));
        }

        return isChanged ? Join(field, conditions) : null;
    }

    private BsonDocument? Nested(string field, BsonDocument test, FieldScope scope)
    {
        var (name, inner) = (test.GetElement(0).Name, test[0]);
        if (name == "$all")
        {
            return AllOf(field, inner.AsBsonArray, scope);
        }

        if (name == "$not")
        {
            return rule.SeesNegations && Field(field, inner, scope) is { } positive ? Conditions.Not(field, positive) : null;
        }

        return Item(field, inner, scope) is { } alternatives
            ? BsonFilter.Or([.. alternatives.Select(one => Conditions.Test(field, name, one))])
            : rule.Rewrite(new(field, test, scope.Resolve(field), origin));
    }
}
