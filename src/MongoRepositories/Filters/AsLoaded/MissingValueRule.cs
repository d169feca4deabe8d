using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>
/// Makes a missing element count as the value that it loads as. The test is tried here on that value, and where the server would answer
/// otherwise, the documents without the element are added to its matches or taken from them.
/// </summary>
internal sealed class MissingValueRule(LoadedFields fields) : AsLoadedRule
{
    public override bool TakesWholeTests => true;

    public override bool NeedsListsWhole => true;

    public override BsonDocument? Rewrite(in FieldCondition condition) =>
        !condition.IsOnItem && fields.Of(condition) is { } field ? Rewrite(field, condition.Test, condition.Origin) : null;

    public override BsonValue? RewriteExpression(BsonValue expression, FieldScope scope) => LoadedExpression.Of(expression, scope, fields);

    private static bool AsksWhatIsStored(BsonValue test) => BsonFilter.OperatorsOf(test) is { } operators
        && operators.Any(one => one.Name is "$exists" or "$type" || (one.Name == "$not" && AsksWhatIsStored(one.Value)));

    private static bool AsksOnlyForNull(BsonValue test) =>
        test.IsBsonNull || (Pipelines.OperatorOf(test) is { Name: "$eq" or "$ne" or "$not", Value: var inner } && AsksOnlyForNull(inner));

    /// <summary>Whether the test is that a list has no items, or that it has some; null for any other.</summary>
    private static bool? AsksForEmpty(BsonValue test) => Pipelines.OperatorOf(test) switch
    {
        { Name: "$size", Value: { IsNumeric: true } size } when size.ToDouble() == 0 => true,
        { Name: "$not", Value: var inner } => !AsksForEmpty(inner),
        _ => null,
    };

    private static BsonDocument? WithCases(LoadedField field, BsonValue test, BsonDocument? rewritten)
    {
        var serverMatches = ValueMatcher.Meets(value: null, [], test);
        List<BsonDocument>? guards = null;
        foreach (var absent in field.Cases)
        {
            if (!absent.IsConstant && !AsksOnlyForNull(test))
            {
                field.WarnOfUnknownDefault();
            }
            else if (ValueMatcher.Meets(absent.Value, field.Names.AsSpan(field.MemberStepsFrom(absent.Step)), test) != serverMatches)
            {
                (guards ??= []).Add(absent.Guard);
            }
        }

        if (guards is null)
        {
            return rewritten;
        }

        var stored = rewritten ?? new(field.Name, test);
        if (field.IsAbsentIfNull && guards.Count == field.Cases.Length)
        {
            return serverMatches ? WithoutNull(field.Name, test) : WithNull(field.Name, test);
        }

        return serverMatches ? BsonFilter.And(stored, new("$nor", new BsonArray(guards))) : BsonFilter.Or([stored, .. guards]);
    }

    // A list of values is one scan of an index, and keeps that index's order.
    private static BsonDocument WithNull(string field, BsonValue test) => Pipelines.OperatorOf(test) switch
    {
        { Name: "$in", Value: BsonArray values } => Conditions.Test(field, "$in", new BsonArray(values) { BsonNull.Value }),
        { Name: "$eq", Value: var value } => Conditions.In(field, [value, BsonNull.Value]),
        _ when BsonFilter.OperatorsOf(test) is null => Conditions.Test(field, "$in", new BsonArray(2) { test, BsonNull.Value }),
        _ => BsonFilter.Or([new(field, test), new(field, BsonNull.Value)]),
    };

    private static BsonDocument WithoutNull(string field, BsonValue test) => Pipelines.OperatorOf(test) switch
    {
        { Name: "$nin", Value: BsonArray values } => Conditions.Test(field, "$nin", new BsonArray(values) { BsonNull.Value }),
        { Name: "$ne", Value: var value } => Conditions.In(field, [value, BsonNull.Value], negated: true),
        _ => FilterWalk.Join(field, [new(field, test), Conditions.Test(field, "$ne", BsonNull.Value)]),
    };

    private BsonDocument? Rewrite(LoadedField field, BsonValue test, FilterOrigin origin)
    {
        if (field.IsMember && AsksWhatIsStored(test))
        {
            return null;
        }

        // A count of zero then agrees with IsEmpty and with Any(), for which a list that is null has no items.
        if (field is { IsList: true, FirstList: 0 } && AsksForEmpty(test) is { } isEmpty)
        {
            var (firstItem, exists) = (fields.Of(field.Steps[0], field.Name + ".0"), new BsonDocument("$exists", !isEmpty));
            return Rewrite(firstItem, exists, origin) ?? new(firstItem.Name, exists);
        }

        var rewritten = field.FirstList > 0 ? InEachItem(field, test, origin)
            : field.IsList && InsideItems(field, test, origin) is { } inside ? new(field.Name, inside)
            : null;
        return field.Cases.Length == 0 ? rewritten : WithCases(field, test, rewritten);
    }

    /// <summary>A dotted path cannot say that an element is missing from one item, so the test is moved into <c>$elemMatch</c>.</summary>
    private BsonDocument? InEachItem(LoadedField field, BsonValue test, FilterOrigin origin)
    {
        var inItem = fields.Of(field.Steps[field.FirstList], field.After(field.FirstList));
        if (inItem is { Cases: [], HasManyValues: false })
        {
            return null;
        }

        var isChanged = false;
        var across = ItemTests.Across(field.Prefix(field.FirstList), field.Name, test, positive =>
        {
            var rewritten = Rewrite(inItem, positive, origin);
            isChanged |= rewritten is not null;
            return rewritten ?? new(inItem.Name, positive);
        });
        return isChanged ? across : null;
    }

    /// <summary>The test of a list, with the conditions on the members of its items rewritten; null if there are none to rewrite.</summary>
    private BsonDocument? InsideItems(LoadedField list, BsonValue test, FilterOrigin origin)
    {
        if (list.Field!.Codec.Leaf.Document is null || BsonFilter.OperatorsOf(test) is not { } operators)
        {
            return null;
        }

        BsonDocument? copy = null;
        foreach (var one in operators)
        {
            BsonValue? rewritten = one switch
            {
                { Name: "$elemMatch", Value: BsonDocument item } when !FilterWalk.TestsItemItself(item) =>
                    new FilterWalk(this, origin).Filter(item, new FieldScope(list.Field)),
                { Name: "$elemMatch" or "$not" } => InsideItems(list, one.Value, origin),
                { Name: "$all", Value: BsonArray all } => new BsonArray(all.Select(each => InsideItems(list, each, origin) ?? each)),
                _ => null,
            };
            if (rewritten is not null)
            {
                (copy ??= new(operators))[one.Name] = rewritten;
            }
        }

        return copy;
    }
}
