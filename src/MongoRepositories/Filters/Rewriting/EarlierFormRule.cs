using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Matches a value in its <see cref="Codec.EarlierForm"/> too: a wrapper as a document, and a BigInteger as text. Each alternative
/// tests the field itself, so that its index serves them all.
/// </summary>
internal sealed class EarlierFormRule : FilterRule
{
    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        if (condition.Path?.Field is not { } field || !ValuesOf(field).HasEarlierForm)
        {
            return null;
        }

        var (name, codec, whole) = (condition.Name, ValuesOf(field), condition);
        if (condition.Operators is not { } operators)
        {
            return condition.Test.IsBsonRegularExpression ? Either(name, condition.Test, OnNestedValue(condition, condition.Test, codec))
                : EarlierForm(condition.Test, codec) is null ? null
                : InBothForms(condition, new("$eq", condition.Test), codec);
        }

        var bounds = new BsonDocument(operators.Where(test => test.Name is "$gt" or "$gte" or "$lt" or "$lte"));
        var pattern = new BsonDocument(operators.Where(test => test.Name is "$regex" or "$options"));
        List<BsonDocument> parts = [.. operators.Except(bounds).Except(pattern).Select(test => InBothForms(whole, test, codec))];
        if (bounds.ElementCount > 0)
        {
            parts.Add(Either(name, bounds, InEarlierRange(condition, bounds, field)));
        }

        if (pattern.ElementCount > 0)
        {
            parts.Add(Either(name, pattern, OnNestedValue(condition, pattern, codec)));
        }

        return FilterWalk.Join(name, parts);
    }

    private static Codec ValuesOf(FieldPath field) =>
        (field.Codec.Leaf is IReferenceCodec { IsDbRef: false, Target.Id: { } id } ? id.Codec : field.Codec.Leaf).NonNullable;

    private static BsonValue? EarlierForm(BsonValue value, Codec codec) => value is BsonArray { Count: > 0 } items
        ? new BsonArray(items.Select(item => codec.EarlierForm(item) ?? item))
        : codec.EarlierForm(value);

    private static BsonDocument Either(string name, BsonValue test, BsonDocument? earlier) =>
        earlier is null ? new(name, test) : BsonFilter.Or([new(name, test), earlier]);

    private static BsonDocument InBothForms(FieldCondition condition, BsonElement test, Codec codec)
    {
        var name = condition.Name;
        if (test is { Name: "$all", Value: BsonArray { Count: > 0 } items })
        {
            return BsonFilter.And([.. items.Select(item => InBothForms(condition, new("$in", new BsonArray { item }), codec))]);
        }

        if (test is { Name: "$eq" or "$ne" } && EarlierForm(test.Value, codec) is { } earlier)
        {
            return Conditions.Test(name, test.Name == "$eq" ? "$in" : "$nin", new BsonArray { test.Value, earlier });
        }

        if (test is not { Name: "$in" or "$nin", Value: BsonArray values })
        {
            return Conditions.Test(name, test.Name, test.Value);
        }

        var forms = new BsonArray(values.Union(values.Select(value => EarlierForm(value, codec)).OfType<BsonValue>()));
        var patterns = new BsonArray(values.Where(value => value.IsBsonRegularExpression));
        var nested = patterns.Count == 0 ? null : OnNestedValue(condition, new BsonDocument("$in", patterns), codec);
        return test.Name == "$in" || nested is null
            ? Either(name, new BsonDocument(test.Name, forms), nested)
            : Conditions.Test(name, test.Name, forms).Add("$nor", new BsonArray { nested });
    }

    // Inside $elemMatch, the field's test becomes a filter on the members of the item.
    private static BsonDocument? OnNestedValue(FieldCondition condition, BsonValue test, Codec codec) =>
        codec.Wrapper?.Nested.Element is not { } element ? null
        : condition.IsOnItem ? new(condition.Name, new BsonDocument(element, test))
        : Conditions.Test(condition.Name, "$type", "object").Add($"{condition.Name}.{element}", test);

    private static BsonDocument? InEarlierRange(FieldCondition condition, BsonDocument bounds, FieldPath field)
    {
        var (name, codec) = (condition.Name, ValuesOf(field));
        if ((codec.Wrapper?.Value.Codec ?? codec) is BigIntegerCodec { IsId: true })
        {
            throw new NotSupportedException(
                $"{field.Member?.Name} is a BigInteger id, which is stored as an ObjectId or as a number, so no one range has them all. "
                + "Use equality or In, or make the id an ObjectId or a long.");
        }

        if (codec.Wrapper is not null)
        {
            return OnNestedValue(condition, bounds, codec);
        }

        // An expression cannot step through a list.
        if (field.CrossesArray || field.Codec.Kind == ValueKind.Collection || !bounds.Values.All(bound => bound.IsNumeric))
        {
            return null;
        }

        var conversion = new BsonDocument { ["input"] = "$" + name, ["to"] = "decimal", ["onError"] = BsonNull.Value };
        var number = new BsonDocument("$convert", conversion);
        var tests = bounds.Select(bound => new BsonDocument(bound.Name, new BsonArray { number, bound.Value }));
        return Conditions.Test(name, "$type", "string").Add("$expr", new BsonDocument("$and", new BsonArray(tests)));
    }
}
