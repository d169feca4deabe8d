using System.Text.RegularExpressions;
using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// A string id of 24 hex digits is written as an ObjectId, but another program may have stored it as text. This rule makes a condition
/// on such an id, or on a pointer to one, hold for both forms.
/// </summary>
internal sealed partial class HexIdRule : FilterRule
{
    /// <summary>The forms in which a value of this codec may be stored, the given one first.</summary>
    public static BsonValue[] FormsOf(BsonValue id, Codec? codec)
    {
        BsonValue[] forms = codec is { IsTextOrObjectId: true } && OtherForm(id) is { } other ? [id, other] : [id];
        return codec?.EarlierForm(id) is { } earlier ? [.. forms, earlier] : forms;
    }

    /// <summary>The id that a rewritten condition asks for in both forms, if it asks for just one.</summary>
    public static BsonValue? SoleIdIn(BsonValue test) =>
        Pipelines.OperatorOf(test) is { Name: "$in", Value: BsonArray and [var id, _, ..] forms }
        && forms.Skip(1).All(form => IsFormOf(id, form))
            ? id
            : null;

    /// <summary>Makes plain equalities again of those on the chosen fields, other than the id, that ask for both forms.</summary>
    public static BsonDocument InWrittenForm(BsonDocument filter, Func<string, bool> isChosen) =>
        BsonFilter.And([.. BsonFilter.Conjuncts(filter).Select(condition =>
            condition.Name != ElementNames.Id && isChosen(condition.Name) && SoleIdIn(condition.Value) is { } id
                ? new BsonDocument(condition.Name, id)
                : new BsonDocument(condition))]);

    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        if (condition.Path?.Field is not { } field || !HoldsHexIds(field.Codec.Leaf))
        {
            return null;
        }

        // JSON names the stored type of its bounds, and a pattern in it is meant for text.
        var seesIdsAsText = condition.Origin is not (FilterOrigin.Json or FilterOrigin.Declared);
        var isInList = field.CrossesArray || field.Codec.Kind == ValueKind.Collection;
        return condition.Test switch
        {
            _ when condition.Operators is { } operators => RewriteOperators(condition.Name, operators, seesIdsAsText, isInList),
            BsonRegularExpression pattern => seesIdsAsText ? Matching(condition.Name, pattern, isInList) : null,
            var id => OtherForm(id) is { } other ? Conditions.Test(condition.Name, "$in", new BsonArray(2) { id, other }) : null,
        };
    }

    // A wrapper's earlier form is a document around the value, and a BigInteger's is its digits.
    private static bool IsFormOf(BsonValue id, BsonValue form) => form is BsonDocument { ElementCount: 1 } nested
        ? nested[0].Equals(id) || nested[0].Equals(OtherForm(id))
        : form.Equals(id.IsDecimal128 ? new BsonString(id.ToString()) : OtherForm(id));

    private static bool HoldsHexIds(Codec leaf) =>
        leaf.IsTextOrObjectId || leaf is IReferenceCodec { IsDbRef: false, Target.Id.Codec.IsTextOrObjectId: true };

    private static BsonValue? OtherForm(BsonValue id) => id switch
    {
        BsonObjectId objectId => objectId.Value.ToString(),
        BsonString text when HexIdCodec.IsHex(text.Value) => ObjectId.Parse(text.Value),
        _ => (BsonValue?)null,
    };

    private static bool IsBound(BsonElement test) =>
        test is { Name: "$gt" or "$gte" or "$lt" or "$lte", Value: BsonString or BsonObjectId };

    private static BsonDocument? RewriteOperators(string field, BsonDocument operators, bool seesIdsAsText, bool isInList)
    {
        var bounds = new BsonDocument(operators.Where(test => seesIdsAsText && IsBound(test)));
        var others = operators.Except(bounds).Select(test => new BsonDocument(field, new BsonDocument(InBothForms(test, seesIdsAsText))));
        return FilterWalk.Join(field, bounds.ElementCount == 0 ? [.. others] : [InRange(field, bounds, isInList), .. others]);
    }

    private static BsonElement InBothForms(BsonElement test, bool seesIdsAsText) => test switch
    {
        { Name: "$in" or "$nin", Value: BsonArray ids } =>
            new(test.Name, new BsonArray(ids.SelectMany(id => FormsInList(id, seesIdsAsText)).Distinct())),
        { Name: "$eq" or "$ne" } when OtherForm(test.Value) is { } other =>
            new(test.Name == "$eq" ? "$in" : "$nin", new BsonArray(2) { test.Value, other }),
        _ => test,
    };

    private static BsonValue[] FormsInList(BsonValue item, bool seesIdsAsText) => item switch
    {
        BsonRegularExpression pattern when seesIdsAsText && ObjectIdSpeltBy(pattern) is { } id => [id, pattern],
        _ => OtherForm(item) is { } other ? [item, other] : [item],
    };

    private static ObjectId? ObjectIdSpeltBy(BsonRegularExpression pattern)
    {
        var text = WholeText().Match(pattern.Pattern).Groups["text"].Value;
        text = pattern.Options.Contains('i') ? text.ToLowerInvariant() : text;
        return HexIdCodec.IsHex(text) ? ObjectId.Parse(text) : null;
    }

    private static BsonDocument? Matching(string field, BsonRegularExpression pattern, bool isInList)
    {
        // A pattern for one whole text matches at most one ObjectId, which an index can find.
        if (WholeText().IsMatch(pattern.Pattern))
        {
            return ObjectIdSpeltBy(pattern) is { } id ? Conditions.Test(field, "$in", new BsonArray(2) { id, pattern }) : null;
        }

        return OrByDigits(field, new(field, pattern), isInList, digits =>
            new("$regexMatch", new BsonDocument { ["input"] = digits, ["regex"] = pattern }));
    }

    // A comparison sees one stored type only. ObjectIds are ordered as their digits are.
    private static BsonDocument InRange(string field, BsonDocument bounds, bool isInList)
    {
        var asText = new BsonDocument(bounds.Select(bound => new BsonElement(bound.Name, bound.Value.ToString())));
        if (bounds.Values.All(bound => bound.IsObjectId))
        {
            return BsonFilter.Or([new(field, bounds), new(field, asText)]);
        }

        return OrByDigits(field, new(field, asText), isInList, digits => new("$and", new BsonArray(asText.Select(bound =>
            new BsonDocument(bound.Name, new BsonArray { digits, Pipelines.Literal(bound.Value) })))));
    }

    // The type test lets the index skip ids that are text. An expression cannot step through a list.
    private static BsonDocument OrByDigits(string field, BsonDocument onText, bool isInList, Func<BsonDocument, BsonDocument> onDigits)
    {
        var digits = new BsonDocument("$convert", new BsonDocument { ["input"] = "$" + field, ["to"] = "string", ["onError"] = "" });
        return isInList ? onText : BsonFilter.Or([onText, Conditions.Test(field, "$type", "objectId").Add("$expr", onDigits(digits))]);
    }

    [GeneratedRegex("""^\^(?<text>(?:[^\\^$.|?*+()\[\]{}]|\\\W)*)\\z\z""")]
    public static partial Regex WholeText();
}
