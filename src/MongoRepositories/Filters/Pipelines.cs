using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>Builds aggregation stages.</summary>
internal static class Pipelines
{
    /// <summary>Puts a filter as early as the server allows.</summary>
    public static IEnumerable<BsonDocument> Filtered(IReadOnlyList<BsonDocument> stages, BsonDocument filter)
    {
        if (filter.ElementCount == 0)
        {
            return stages;
        }

        var first = stages is [{ ElementCount: > 0 } stage, ..] ? stage.GetElement(0) : default;
        return first switch
        {
            { Name: "$match", Value: BsonDocument match } => [new("$match", BsonFilter.And(match, filter)), .. stages.Skip(1)],
            { Name: "$geoNear", Value: BsonDocument near } => [new("$geoNear", Within(near, filter)), .. stages.Skip(1)],
            { Name: "$search" or "$vectorSearch" } => [stages[0], new("$match", filter), .. stages.Skip(1)],
            _ => [new("$match", filter), .. stages],
        };
    }

    /// <summary>The stage for a find's projection. There, a text score on its own leaves the other fields in.</summary>
    public static BsonDocument Project(BsonDocument projection) =>
        new(projection.Values.All(value => value is BsonDocument one && one.Contains("$meta")) ? "$addFields" : "$project", projection);

    /// <summary>Whether the stages end by writing to a collection, and so give no rows.</summary>
    public static bool WritesOutput(IReadOnlyList<BsonDocument>? stages) =>
        stages is [.., var last] && (last.Contains("$out") || last.Contains("$merge"));

    /// <summary>The one element of a stage or an operator; a nameless one for any other value.</summary>
    public static BsonElement OperatorOf(BsonValue stage) => stage is BsonDocument { ElementCount: 1 } only ? only.GetElement(0) : default;

    /// <summary>The fields that the options of <c>$geoNear</c>, <c>$unwind</c> or <c>$setWindowFields</c> add.</summary>
    public static IEnumerable<string> AddedBy(BsonDocument options) => options.SelectMany(option => option switch
    {
        { Name: "distanceField" or "includeLocs" or "includeArrayIndex", Value: BsonString name } => [name.Value],
        { Name: "output", Value: BsonDocument fields } => fields.Names,
        _ => [],
    });

    public static BsonDocument Literal(BsonValue value) => new("$literal", value);

    /// <summary>An expression with a list of arguments.</summary>
    public static BsonDocument Call(string name, params BsonValue[] arguments) => new(name, new BsonArray(arguments));

    private static BsonDocument Within(BsonDocument near, BsonDocument filter) =>
        new BsonDocument(near).Set("query", BsonFilter.And(filter, near.GetValue("query", null) as BsonDocument));
}
