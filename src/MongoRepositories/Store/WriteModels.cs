using System.Diagnostics;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Store;

/// <summary>Spells writes in the driver's terms.</summary>
internal static class WriteModels
{
    public static WriteModel<BsonDocument> Of(TargetedIntent write, BsonDocument filter)
    {
        var (collation, hint, upserts) = (write.Target.Options.Collation, write.Target.Options.Hint, write.IsUpsert);
        return write switch
        {
            ReplaceIntent replace => new ReplaceOneModel<BsonDocument>(filter, replace.Document)
            { IsUpsert = upserts, Collation = collation },
            UpdateIntent { IsMany: true } update => new UpdateManyModel<BsonDocument>(filter, Definition(update))
            { IsUpsert = upserts, Collation = collation, Hint = hint, ArrayFilters = update.ArrayFilters },
            UpdateIntent update => new UpdateOneModel<BsonDocument>(filter, Definition(update))
            { IsUpsert = upserts, Collation = collation, Hint = hint, ArrayFilters = update.ArrayFilters },
            DeleteIntent { Marking: not null } delete => Of(delete.AsUpdate(), filter),
            DeleteIntent { IsMany: true } => new DeleteManyModel<BsonDocument>(filter) { Collation = collation, Hint = hint },
            DeleteIntent => new DeleteOneModel<BsonDocument>(filter) { Collation = collation, Hint = hint },
            _ => throw new UnreachableException($"{write.GetType().Name} is no write of the driver's."),
        };
    }

    /// <summary>The result of the updates that stand for soft deletes, as that of deletes.</summary>
    public static async ValueTask<BulkWriteResult<BsonDocument>> CountedAsDeletesAsync(ValueTask<BulkWriteResult<BsonDocument>> sending)
    {
        var marked = await sending.ConfigureAwait(false);
        return new BulkWriteResult<BsonDocument>.Acknowledged(
            marked.RequestCount, matchedCount: 0, deletedCount: marked.MatchedCount, insertedCount: 0, modifiedCount: 0,
            marked.ProcessedRequests, upserts: []);
    }

    public static UpdateDefinition<BsonDocument> Definition(UpdateIntent intent) => intent.Update is BsonArray stages
        ? new PipelineUpdateDefinition<BsonDocument>(PipelineDefinition<BsonDocument, BsonDocument>.Create(stages.Cast<BsonDocument>()))
        : new BsonDocumentUpdateDefinition<BsonDocument>(intent.Update.AsBsonDocument);

    public static FindOneAndUpdateOptions<BsonDocument, BsonDocument?> FindOptions(UpdateIntent update, bool returnsOld) => new()
    {
        Projection = update.Target.Projection is { } fields
            ? new BsonDocumentProjectionDefinition<BsonDocument, BsonDocument?>(fields)
            : null,
        Comment = update.Target.Options.Comment,
        Sort = update.Target.Sort is { ElementCount: > 0 } sort ? sort : null,
        Collation = update.Target.Options.Collation,
        Hint = update.Target.Options.Hint,
        IsUpsert = update.IsUpsert,
        ArrayFilters = update.ArrayFilters,
        ReturnDocument = returnsOld ? ReturnDocument.Before : ReturnDocument.After,
    };
}
