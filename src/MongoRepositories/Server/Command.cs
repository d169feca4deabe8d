using System.Diagnostics;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>What is being done, and to which collection, for errors and the log.</summary>
internal readonly record struct Operation(
    string Name, string? Collection = null, Func<Command>? Describe = null, IIndexOwner? Owner = null)
{
    /// <summary>Whether it waits for something to happen, so that it is never slow.</summary>
    public bool Waits { get; init; }
}

/// <summary>A command that is about to be sent. It is made only if something is watching.</summary>
internal sealed record Command(string Name, string Collection, Query Query, BsonValue? Update = null)
{
    private static RenderArgs<BsonDocument> Plainly => new(BsonDocumentSerializer.Instance, BsonSerializer.SerializerRegistry);

    public static Command Reading(string collection, in Query query) => new(query.IsFind ? "find" : "aggregate", collection, query);

    public static Command Modifying(
        string collection, BsonDocument filter, SortDefinition<BsonDocument>? sort, UpdateDefinition<BsonDocument>? update) =>
        new("findAndModify", collection, new Query(filter) { Sort = sort?.Render(Plainly) }, update?.Render(Plainly));

    public static Command Updating(
        string collection,
        BsonDocument filter,
        UpdateDefinition<BsonDocument> update,
        FindOneAndUpdateOptions<BsonDocument, BsonDocument?> options)
    {
        var command = Modifying(collection, filter, options.Sort, update);
        var fields = (options.Projection as BsonDocumentProjectionDefinition<BsonDocument, BsonDocument?>)?.Document;
        var shown = new QueryOptions { Collation = options.Collation, Hint = options.Hint };
        return command with { Query = command.Query with { Projection = fields, Options = shown } };
    }

    public static Command Writing(string collection, WriteModel<BsonDocument> request)
    {
        return request switch
        {
            InsertOneModel<BsonDocument> insert => new("insert", collection, new Query([]), insert.Document),
            ReplaceOneModel<BsonDocument> replace => Matching("update", replace.Filter, replace.Collation, replace.Replacement),
            UpdateOneModel<BsonDocument> one => Matching("update", one.Filter, one.Collation, one.Update.Render(Plainly)),
            UpdateManyModel<BsonDocument> many => Matching("update", many.Filter, many.Collation, many.Update.Render(Plainly)),
            DeleteOneModel<BsonDocument> one => Matching("delete", one.Filter, one.Collation, null),
            DeleteManyModel<BsonDocument> many => Matching("delete", many.Filter, many.Collation, null),
            _ => throw new UnreachableException($"{request.ModelType} is no write of the driver's."),
        };

        Command Matching(string name, FilterDefinition<BsonDocument> filter, Collation? collation, BsonValue? update) =>
            new(name, collection, new Query(filter.Render(Plainly)) { Options = new() { Collation = collation } }, update);
    }
}
