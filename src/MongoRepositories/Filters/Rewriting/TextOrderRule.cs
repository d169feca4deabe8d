using MongoDB.Bson;
using MongoDB.Driver.Linq;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Refuses to take a value for a number where it is stored as text, as the server would compare the texts. The driver does not show
/// the lambdas inside its builders and pipelines, so <see cref="TextOrderGuard"/> cannot see those.
/// </summary>
internal sealed class TextOrderRule : FilterRule
{
    public override bool AppliesTo(FilterOrigin origin) => origin is FilterOrigin.Builder or FilterOrigin.Lambda;

    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        if (condition.Path?.Field is { Codec.Leaf.LosesOrder: true } field && condition.Operators?.Any(NeedsNumber) == true)
        {
            throw Refusal(field);
        }

        return null;
    }

    public override void CheckExpression(BsonValue expression, FieldScope scope)
    {
        var (name, operands) = (Pipelines.OperatorOf(expression).Name, expression as BsonArray ?? (expression as BsonDocument)?.Values);
        var needsNumbers = name is "$gt" or "$gte" or "$lt" or "$lte" or "$cmp" or "$bitAnd" or "$bitOr" or "$bitXor";
        if (needsNumbers && expression[0] is BsonArray compared)
        {
            var paths = compared.OfType<BsonString>().Where(operand => operand.Value.StartsWith('$')).Select(operand => operand.Value[1..]);
            if (paths.Select(path => scope.Resolve(path)?.Field).FirstOrDefault(one => one?.Codec.Leaf.LosesOrder == true) is { } field)
            {
                throw Refusal(field);
            }
        }

        foreach (var operand in name == "$literal" ? [] : operands ?? [])
        {
            CheckExpression(operand, scope);
        }
    }

    private static bool NeedsNumber(BsonElement test) => test is { Name: "$gt" or "$gte" or "$lt" or "$lte", Value: BsonString }
        || test.Name is "$mod" or "$bitsAllSet" or "$bitsAllClear" or "$bitsAnySet" or "$bitsAnyClear";

    private static ExpressionNotSupportedException Refusal(FieldPath field) => new(
        $"{field.Member?.Storage.DeclaringType!.Display()}.{field.Member?.Name} is stored as text, so its order would be alphabetical, "
        + "and it has no bits to test. Use In with the values that you want, or store it as a number. "
        + "To compare the texts, pass the whole filter as JSON.");
}
