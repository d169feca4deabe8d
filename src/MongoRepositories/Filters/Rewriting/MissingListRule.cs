using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>Makes a missing list count as an empty one in what the driver makes of a lambda. The server would fail the query.</summary>
internal sealed class MissingListRule : FilterRule
{
    public static BsonDocument InStage(BsonDocument stage) =>
        Pipelines.OperatorOf(stage).Name is "$project" or "$group" or "$addFields" or "$set" or "$replaceRoot" or "$replaceWith"
            ? Expressions.Replace(stage, WithLists).AsBsonDocument
            : stage;

    public override bool AppliesTo(FilterOrigin origin) => origin is FilterOrigin.Lambda or FilterOrigin.Builder;

    public override BsonDocument? Rewrite(in FieldCondition condition) => null;

    public override BsonValue RewriteExpression(BsonValue expression, FieldScope scope) => Expressions.Replace(expression, WithLists);

    private static BsonValue? WithLists(BsonElement call) => call switch
    {
        { Name: "$in", Value: BsonArray and [var item, var list] } => Pipelines.Call(call.Name, item, OrEmpty(list)),
        {
            Name: "$size" or "$anyElementTrue" or "$allElementsTrue" or "$setIsSubset" or "$setEquals" or "$setUnion"
                or "$setIntersection" or "$setDifference" or "$concatArrays",
        } => new BsonDocument(call.Name, call.Value is BsonArray lists ? new BsonArray(lists.Select(OrEmpty)) : OrEmpty(call.Value)),
        _ => null,
    };

    private static BsonValue OrEmpty(BsonValue list) =>
        list.IsBsonArray || Pipelines.OperatorOf(list).Name == "$literal" ? list : Pipelines.Call("$ifNull", list, new BsonArray());
}
