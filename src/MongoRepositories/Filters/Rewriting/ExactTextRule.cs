using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>
/// Keeps a query filter's tests of text exact under a collation, which holds for a whole command and could take one tenant's name
/// for another's. Patterns are the one comparison that ignores it. An equality stays beside its pattern, for an index to serve.
/// </summary>
internal sealed class ExactTextRule : FilterRule
{
    // The server compiles and tries each pattern of a list, and limits the size of each.
    private const int CharactersInPattern = 2_000;

    public static BsonDocument Apply(BsonDocument filter) =>
        new FilterWalk(new ExactTextRule(), FilterOrigin.Stored).Filter(filter, FieldScope.Unmapped) ?? filter;

    /// <summary>The same as two filters that must both hold: one in which the equalities are as they were, and their patterns.</summary>
    public static (BsonDocument Filter, BsonDocument? Patterns) Split(BsonDocument filter)
    {
        if (BsonFilter.HasOnlyValues(filter))
        {
            return (filter, PatternsOfValues(filter));
        }

        List<BsonDocument> conditions = [];
        BsonArray patterns = [];
        foreach (var condition in BsonFilter.Conjuncts(filter))
        {
            var given = new BsonDocument(condition);
            if (EqualityOf(condition) is { } equality)
            {
                conditions.Add(given);
                patterns.AddRange(PatternsOf(condition.Name, equality));
                continue;
            }

            // A collation makes a negation match less, which no added condition could undo.
            var exact = Apply(given);
            var isOnlyNarrowed = !ReferenceEquals(exact, given) && !Negates(given);
            conditions.Add(isOnlyNarrowed ? given : exact);
            patterns.AddRange(isOnlyNarrowed ? [exact] : Array.Empty<BsonDocument>());
        }

        return (BsonFilter.And([.. conditions]), patterns.Count == 0 ? null : new("$and", patterns));
    }

    /// <summary>A filter with such patterns, each inside the condition on its field where that can take it.</summary>
    public static BsonDocument Merge(BsonDocument filter, BsonDocument? patterns)
    {
        var (merged, others) = (new BsonDocument(filter), new BsonArray());
        foreach (var pattern in BsonFilter.Conjuncts(patterns ?? []))
        {
            if (pattern.Value.IsBsonRegularExpression && merged.TryGetElement(pattern.Name, out var own) && EqualityOf(own) is { } equality)
            {
                merged[pattern.Name] = new BsonDocument(equality).Add("$regex", pattern.Value);
            }
            else
            {
                others.Add(new BsonDocument(pattern));
            }
        }

        return others.Count == 0 ? merged : BsonFilter.And(merged, new BsonDocument("$and", others));
    }

    /// <summary>Null unless a condition asks for a value, or for one of several.</summary>
    public static BsonElement? EqualityOf(BsonElement condition)
    {
        var test = BsonFilter.OperatorsOf(condition.Value) is null ? new("$eq", condition.Value) : Pipelines.OperatorOf(condition.Value);
        var isOnValue = !condition.Name.StartsWith('$') && !condition.Value.IsBsonRegularExpression;
        return isOnValue && test.Name is "$eq" or "$in" ? test : null;
    }

    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        var (field, operators) = (condition.Name, condition.Operators ?? new("$eq", condition.Test));
        if (operators.Contains("$regex") || operators.All(test => Test(field, test) is null))
        {
            return null;
        }

        return BsonFilter.And([.. operators.Select(test => Test(field, test) ?? Conditions.Test(field, test.Name, test.Value))]);
    }

    private static BsonDocument? PatternsOfValues(BsonDocument filter)
    {
        BsonArray? patterns = null;
        for (var index = 0; index < filter.ElementCount; index++)
        {
            if (filter.GetElement(index) is { Value: BsonString text } condition)
            {
                (patterns ??= new(capacity: 1)).Add(new BsonDocument(condition.Name, Pattern(text)));
            }
        }

        return patterns is null ? null : new("$and", patterns);
    }

    private static bool Negates(BsonValue filter) => filter switch
    {
        BsonDocument parts => parts.Any(part => part.Name is "$ne" or "$nin" or "$not" or "$nor" || Negates(part.Value)),
        BsonArray parts => parts.Any(Negates),
        _ => false,
    };

    // Null for a test that needs no change.
    private static BsonDocument? Test(string field, BsonElement test) => test switch
    {
        { Name: "$ne", Value: BsonString text } => Conditions.Test(field, "$not", Pattern(text)),
        { Name: "$nin" } => PatternsOf(field, new("$in", test.Value)) is [var any] ? BsonFilter.Not(any) : null,
        _ => PatternsOf(field, test) is [_, ..] patterns
            ? BsonFilter.And([Conditions.Test(field, test.Name, test.Value), .. patterns])
            : null,
    };

    private static List<BsonDocument> PatternsOf(string field, BsonElement test) => test switch
    {
        { Name: "$eq", Value: BsonString text } => [new(field, Pattern(text))],
        { Name: "$eq", Value: BsonDocument parts } =>
            [.. parts.Where(part => Mapping.StoredNames.IsPathStep(part.Name))
                .SelectMany(part => PatternsOf($"{field}.{part.Name}", new("$eq", part.Value)))],
        { Name: "$in", Value: BsonArray values } when values.Any(value => value.IsString) =>
            [Conditions.Test(field, "$in", new BsonArray(values.Where(value => !value.IsString).Concat(AnyOf(values))))],
        _ => [],
    };

    private static IEnumerable<BsonRegularExpression> AnyOf(BsonArray values)
    {
        var texts = values.OfType<BsonString>().Select(text => Patterns.Escape(text.Value)).ToList();
        var textsInPattern = Math.Max(1, CharactersInPattern / (texts.Max(text => text.Length) + 1));
        return texts.Chunk(textsInPattern).Select(some => Patterns.Create($@"^(?:{string.Join('|', some)})\z", "", "filter"));
    }

    private static BsonRegularExpression Pattern(BsonString text) =>
        Patterns.For(text.Value, StringMatch.Exact, ignoreCase: false, "filter");
}
