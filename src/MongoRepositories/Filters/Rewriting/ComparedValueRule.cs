using MongoDB.Bson;
using MongoDB.Driver.Linq;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Does for a lambda inside a builder or a pipeline what <see cref="StoredOperands"/> does for one that can be seen. The driver has
/// written the caller's list by its global rules, so an enum or a hex id is written anew, and any other form is refused.
/// </summary>
internal sealed class ComparedValueRule : FilterRule
{
    public override bool AppliesTo(FilterOrigin origin) => origin is FilterOrigin.Builder;

    public override BsonDocument? Rewrite(in FieldCondition condition) => null;

    public override BsonValue RewriteExpression(BsonValue expression, FieldScope scope) => Expressions.Replace(expression, call =>
    {
        var joinsLists = call.Name is "$setIntersection" or "$setUnion" or "$setDifference" or "$setEquals" or "$setIsSubset"
            or "$concatArrays" or "$eq";
        if (!joinsLists || call.Value is not BsonArray operands)
        {
            return null;
        }

        var paths = operands.OfType<BsonString>().Where(operand => operand.Value is ['$', not '$', ..]);
        var field = paths.Select(path => scope.Resolve(path.Value[1..])?.Field).FirstOrDefault(one => one?.Codec.Item is not null);
        return field is null ? null : Pipelines.Call(call.Name, [.. operands.Select(operand =>
            operand is BsonArray items ? new BsonArray(items.Select(item => AsStored(item, field))) : operand)]);
    });

    private static BsonValue AsStored(BsonValue item, FieldPath field)
    {
        var codec = field.Codec.Leaf;
        var isConstant = item is not (BsonDocument or BsonArray or BsonNull or BsonString { Value: ['$', ..] });
        var type = Nullable.GetUnderlyingType(codec.Type) ?? codec.Type;
        if (!isConstant || type.IsPrimitive)
        {
            return item;
        }

        try
        {
            return codec.ToBsonValue(item switch
            {
                BsonInt32 or BsonInt64 when type.IsEnum && codec.LosesOrder => Enum.ToObject(type, item.ToInt64()),
                BsonString text when type == typeof(string) => text.Value,
                _ => codec.FromBsonValue(item),
            });
        }
        catch (MappingException)
        {
            throw new ExpressionNotSupportedException(
                $"The driver has written a list that is compared with {field.Member?.Name} in another form than the stored one. "
                + "Pass the lambda as the whole filter, or use AnyIn or All.");
        }
    }
}
