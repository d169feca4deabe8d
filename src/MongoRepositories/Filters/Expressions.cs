using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>Walks aggregation expressions.</summary>
internal static class Expressions
{
    /// <summary>Each step of each path in stages or an expression, and other texts that may be one.</summary>
    public static IEnumerable<string> NamesIn(BsonValue value) => value switch
    {
        BsonString text => text.Value.TrimStart('$').Split('.'),
        BsonArray items => items.SelectMany(NamesIn),
        BsonDocument fields =>
            fields.Where(one => one.Name != "$literal").SelectMany(one => one.Name.Split('.').Concat(NamesIn(one.Value))),
        _ => [],
    };

    /// <summary>A copy with each operator replaced, innermost first, for which the function gives something.</summary>
    public static BsonValue Replace(BsonValue expression, Func<BsonElement, BsonValue?> replace)
    {
        if (expression is BsonArray items)
        {
            return new BsonArray(items.Select(item => Replace(item, replace)));
        }

        if (expression is not BsonDocument fields || fields.Contains("$literal"))
        {
            return expression;
        }

        var copy = new BsonDocument(fields.Select(field => new BsonElement(field.Name, Replace(field.Value, replace))));
        return (Pipelines.OperatorOf(copy) is { Name: ['$', ..] } call ? replace(call) : null) ?? copy;
    }
}
