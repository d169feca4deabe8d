using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories;

/// <summary>The command that a call would send, in stored names and with the query filters in it.</summary>
public sealed class QueryDescription
{
    private readonly string _text;

    internal QueryDescription(Command command)
    {
        _text = $"{command.Name} {command.Collection} {CommandText.Whole(command)}";
        var query = command.Query;
        (Command, Collection, Update) = (command.Name, command.Collection, command.Update?.DeepClone());
        (Skip, Limit, Collation) = (query.Skip, query.Limit, query.Options.Collation);
        (Sort, Projection) = (Copy(query.Sort), Copy(query.Projection));
        Pipeline = query.IsFind ? null : [.. query.ToPipeline().Select(stage => Copy(stage)!)];
        Filter = Pipeline is null ? Copy(query.Filter)! : LeadingFilter(Pipeline);
    }

    /// <summary><c>find</c>, <c>aggregate</c>, <c>insert</c>, <c>update</c>, <c>delete</c> or <c>findAndModify</c>.</summary>
    public string Command { get; }

    /// <summary>The collection.</summary>
    public string Collection { get; }

    /// <summary>The filter; of an aggregation, the one that it starts with.</summary>
    public BsonDocument Filter { get; }

    /// <summary>The sort keys, if any.</summary>
    public BsonDocument? Sort { get; }

    /// <summary>How many matches are passed over.</summary>
    public long Skip { get; }

    /// <summary>How many are fetched at most. A slice, a window and a single result fetch one more than they return.</summary>
    public long? Limit { get; }

    /// <summary>The fields to fetch; null for all.</summary>
    public BsonDocument? Projection { get; }

    /// <summary>The collation, if any.</summary>
    public Collation? Collation { get; }

    /// <summary>Of a write: the operators, the stages or the document. Of several writes at once, the first.</summary>
    public BsonValue? Update { get; }

    /// <summary>Of an aggregation, which counts and <c>Near</c> queries are too: all its stages.</summary>
    public IReadOnlyList<BsonDocument>? Pipeline { get; }

    /// <summary>The command on one line, values included.</summary>
    public override string ToString() => _text;

    private static BsonDocument LeadingFilter(IReadOnlyList<BsonDocument> pipeline)
    {
        var first = pipeline is [var stage, ..] ? stage : [];
        var filter = first.GetValue("$match", null) ?? first.GetValue("$geoNear", null)?.AsBsonDocument.GetValue("query", null);
        return filter as BsonDocument ?? [];
    }

    private static BsonDocument? Copy(BsonDocument? shared) => (BsonDocument?)shared?.DeepClone();
}
