using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Translates an array filter for the items of one list: its names, its values, and then by the rules of all filters.</summary>
internal sealed class ArrayFilter(FieldPath list, string identifier, FilterRewriter rewriter)
{
    public static string? IdentifierOf(BsonDocument filter) => filter.FirstOrDefault() switch
    {
        { Name: var name, Value: BsonArray and [BsonDocument first, ..] } when BsonFilter.IsLogical(name) => IdentifierOf(first),
        var condition => condition.Name?.Split('.')[0],
    };

    /// <summary>An attribute's filter is compiled with whole paths, such as <c>slots.$[one].sku</c>. This gives <c>one.sku</c>.</summary>
    public static BsonDocument FromWholePaths(BsonDocument filter) => EachField(filter, condition =>
    {
        var fromIdentifier = condition.Name[(condition.Name.LastIndexOf("$[", StringComparison.Ordinal) + 2)..];
        return new(fromIdentifier.Remove(fromIdentifier.IndexOf(']'), 1), condition.Value);
    });

    public BsonDocument Translate(BsonDocument filter) => EachField(filter, condition => condition.Name.Split('.', 2) switch
    {
        [var name] when name == identifier =>
            new(identifier, rewriter.Item(list.Stored, AsStored(AsOperators(condition.Value), list))),
        [var name, var member] when name == identifier => EachField(
            rewriter.Item(list.Stored, AsStored(new BsonElement(member, condition.Value), list)).AsBsonDocument,
            rewritten => new($"{identifier}.{rewritten.Name}", rewritten.Value)),
        _ => new(condition),
    });

    private static BsonDocument EachField(BsonDocument filter, Func<BsonElement, BsonDocument> change) =>
        BsonFilter.And([.. filter.Select(condition => condition switch
        {
            { Value: BsonArray parts } when BsonFilter.IsLogical(condition.Name) => new(
                condition.Name, new BsonArray(parts.Select(part => part is BsonDocument inner ? EachField(inner, change) : part))),
            { Name: ['$', ..] and not "$id" } => new BsonDocument(condition),
            _ => change(condition),
        })]);

    // A whole item would be taken for conditions on its members.
    private static BsonValue AsOperators(BsonValue test) =>
        test is BsonDocument && BsonFilter.OperatorsOf(test) is null ? new BsonDocument("$eq", test) : test;

    private static BsonDocument AsStored(BsonElement condition, FieldPath owner)
    {
        var path = ListPositions.Resolve(owner with { Stored = "" }, condition.Name);
        var name = path.Stored.Length == 0 ? condition.Name : path.Stored;
        return new(name, path.Field is { } field ? AsStored(condition.Value, field) : condition.Value);
    }

    private static BsonValue AsStored(BsonValue test, FieldPath field)
    {
        if (BsonFilter.OperatorsOf(test) is not { } operators)
        {
            return FormsOf(test, field) is { Count: > 1 } forms ? new BsonDocument("$in", forms) : test;
        }

        return new BsonDocument(operators.Select(one => one switch
        {
            { Name: "$eq" } when !operators.Contains("$in") && FormsOf(one.Value, field) is { Count: > 1 } forms => new("$in", forms),
            { Name: "$ne" } when !operators.Contains("$nin") && FormsOf(one.Value, field) is { Count: > 1 } forms => new("$nin", forms),
            { Name: "$in" or "$nin", Value: BsonArray values } =>
                new(one.Name, new BsonArray(values.SelectMany(value => FormsOf(value, field)))),
            { Name: "$gt" or "$gte" or "$lt" or "$lte", Value: BsonString } => new(one.Name, FormsOf(one.Value, field)[^1]),
            { Name: "$elemMatch", Value: BsonDocument item } when BsonFilter.OperatorsOf(item)?.Names.Any(BsonFilter.IsLogical) != false =>
                new(one.Name, EachField(item, condition => AsStored(condition, field))),
            { Name: "$not" or "$elemMatch", Value: BsonDocument } => new(one.Name, AsStored(one.Value, field)),
            _ => one,
        }));
    }

    // The given form stays, as a caller may be after documents that were stored that way.
    private static BsonArray FormsOf(BsonValue value, FieldPath field)
    {
        var codec = field.Codec.Leaf;
        var type = Nullable.GetUnderlyingType(codec.Type) ?? codec.Type;
        var stored = value switch
        {
            BsonString text => JsonTemplate.AsStored(text.Value, codec),
            BsonInt32 or BsonInt64 when type.IsEnum && codec.Kind == ValueKind.Text && Enum.ToObject(type, value.ToInt64()) is var member
                && Enum.IsDefined(type, member) => codec.ToBsonValue(member),
            _ => value,
        };
        return stored.Equals(value) ? [value] : [value, stored];
    }
}
