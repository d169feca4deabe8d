using System.Diagnostics;
using System.Runtime.ExceptionServices;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Servers;

namespace MongoRepositories.Server;

/// <summary>
/// Sends deletes or updates of many through the client's bulk write, which MongoDB 8.0 has added. That tells how many documents each
/// write matched, where a collection's bulk write gives only the total. It is for calls outside a transaction.
/// </summary>
internal static class CountedWrites
{
    private const int WireVersionOf8 = 25;
    private const int CommandNotFound = 59, CommandNotSupported = 115;

    /// <summary>The driver knows its servers once a command has been answered.</summary>
    public static bool AreOfferedBy(IMongoClient client) => client.Settings.AutoEncryptionOptions is null
        && client.Cluster.Description.Servers.Where(server => server.Type != ServerType.Unknown)
            .Min(server => server.WireVersionRange?.Max) >= WireVersionOf8;

    /// <summary>The count of each write; null, with nothing written, if the server lacks the command, as during an upgrade.</summary>
    public static ValueTask<long[]?> TrySendAsync(
        CommandRunner runner,
        IMongoCollection<BsonDocument> collection,
        List<WriteModel<BsonDocument>> requests,
        BsonValue? comment,
        IIndexOwner? owner)
    {
        var (client, place) = (collection.Database.Client, collection.CollectionNamespace);
        var models = requests.ConvertAll(request => ForClient(request, place));
        var options = new ClientBulkWriteOptions
        {
            IsOrdered = true,
            VerboseResult = true,
            WriteConcern = collection.Settings.WriteConcern,
            Comment = comment,
        };
        var operation = new Operation("write", place.CollectionName, () => Command.Writing(place.CollectionName, requests[0]), owner);
        runner.NoteWrite();
        return runner.RunAsync(operation, same => same, (_, _, token) => SendAsync(token));

        async ValueTask<long[]?> SendAsync(CancellationToken token)
        {
            try
            {
                var result = runner.IsAsync
                    ? await client.BulkWriteAsync(models, options, token).ConfigureAwait(false)
                    : client.BulkWrite(models, options, token);
                return [.. models.Select((_, index) => CountOf(result, index))];
            }
            catch (ClientBulkWriteException error) when (IsUnknownCommand(error))
            {
                return null;
            }
            catch (ClientBulkWriteException error) when (WrappedIn(error) is { } cause)
            {
                ExceptionDispatchInfo.Throw(cause);
                throw;
            }
        }
    }

    private static BulkWriteModel ForClient(WriteModel<BsonDocument> request, CollectionNamespace place) => request switch
    {
        DeleteManyModel<BsonDocument> delete =>
            new BulkWriteDeleteManyModel<BsonDocument>(place, delete.Filter, delete.Collation, delete.Hint),
        UpdateManyModel<BsonDocument> update =>
            new BulkWriteUpdateManyModel<BsonDocument>(place, update.Filter, update.Update, update.Collation, update.Hint),
        _ => throw new UnreachableException($"{request.ModelType} is no write of many."),
    };

    private static long CountOf(ClientBulkWriteResult result, int index) =>
        result.DeleteResults.TryGetValue(index, out var delete) ? delete.DeletedCount : result.UpdateResults[index].MatchedCount;

    private static bool IsUnknownCommand(ClientBulkWriteException error) =>
        error.InnerException is MongoCommandException { Code: CommandNotFound or CommandNotSupported }
        && error.PartialResult is null or { DeletedCount: 0, MatchedCount: 0 };

    // The driver wraps even a lost connection or a cancellation, which must be reported as they are for any other write.
    private static Exception? WrappedIn(ClientBulkWriteException error) =>
        error.InnerException ?? (error is { WriteErrors: null or { Count: 0 }, WriteConcernErrors: [var first, ..] } ? first : null);
}
