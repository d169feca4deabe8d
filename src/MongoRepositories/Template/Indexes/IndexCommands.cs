using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Template;

/// <summary>Reads and creates indexes on the primary, outside any transaction that the call is in.</summary>
internal sealed class IndexCommands(CommandRunner runner, IndexSupport support)
{
    public const int Unauthorized = 13, RefusedByStrictApi = 323;

    private const int BadValue = 2, NoCollection = 26, IsAView = 166;

    /// <summary>Gives null for a view, which has no indexes of its own.</summary>
    public async ValueTask<CollectionIndexes?> ReadAsync(string collection)
    {
        // The driver's own listing shows an index that is being built as if it were finished.
        var command = new BsonDocument { { "listIndexes", collection }, { "includeBuildUUIDs", true, !support.IsStrictApi } };
        BsonDocument reply;
        try
        {
            reply = await AskAsync(new("listing of indexes", collection), command, NoCollection, IsAView).ConfigureAwait(false);
        }
        catch (DataAccessException error) when (error.ServerCode == Unauthorized)
        {
            throw Reworded(error, $"The indexes of collection '{collection}' cannot be checked, as the user may not list them. "
                + "Log in with a role such as readWrite, or call UseIndexMode(IndexMode.None).");
        }

        if (reply.GetValue("code", 0) == IsAView)
        {
            return null;
        }

        var entries = Rows(reply);
        var listed = entries.ConvertAll(SpecificationIn);
        var unfinished = entries.FindAll(entry => entry.Contains("buildUUID")).ConvertAll(SpecificationIn);
        return new(collection, listed, unfinished, await DefaultCollationAsync(collection, listed).ConfigureAwait(false));

        static BsonDocument SpecificationIn(BsonDocument entry) => entry.GetValue("spec", entry).AsBsonDocument;
    }

    /// <summary>Ends when the index is finished, also if another client began to build it.</summary>
    public async ValueTask CreateAsync(CollectionIndexes collection, BsonDocument index)
    {
        var quorum = support.CommitQuorum;
        var command = new BsonDocument
        {
            { "createIndexes", collection.Name },
            { "indexes", new BsonArray { index } },
            { "commitQuorum", quorum, quorum is not null },
        };
        try
        {
            var operation = new Operation($"creation of index '{index["name"]}'", collection.Name, Owner: collection.Owner);
            await runner.RunAsync(command, _ => operation, (sent, _, cancellation) => SendAsync(sent, cancellation)).ConfigureAwait(false);
        }
        catch (DataAccessException error) when (CauseOf(error, index) is { } cause)
        {
            throw Reworded(error, $"{collection.Describe(index)} cannot be created, as {cause}.");
        }
    }

    private static List<BsonDocument> Rows(BsonDocument reply) =>
        reply.Contains("cursor") ? [.. reply["cursor"]["firstBatch"].AsBsonArray.Cast<BsonDocument>()] : [];

    private static DataAccessException Reworded(DataAccessException error, string message) =>
        new(message, error.InnerException) { ServerCode = error.ServerCode };

    private string? CauseOf(DataAccessException error, BsonDocument index) => error.ServerCode switch
    {
        Unauthorized => "the user may not create indexes. Grant a role such as readWrite, or have another user create it and "
            + "call UseIndexMode(IndexMode.Verify) or UseIndexMode(IndexMode.None)",
        RefusedByStrictApi => "the strict Stable API has no such index. Create it through a client that is not strict",
        BadValue when index.Contains("collation") && Mentions(error, "collation") =>
            "the server does not know its collation. Correct the Collation; the inner exception has the details",
        _ when support.IsSharded && IndexComparison.IsUnique(index) && Mentions(error, "shard key") =>
            "a unique index of a sharded collection must start with the shard key, and have the simple collation. "
                + "Declare a [CompoundIndex] that does, or remove Unique",
        _ => null,
    };

    // The server gives these refusals codes that many others share.
    private static bool Mentions(DataAccessException error, string words) =>
        error.InnerException is MongoCommandException refusal
        && refusal.ErrorMessage?.Contains(words, StringComparison.OrdinalIgnoreCase) == true;

    // The index on the id has the collection's collation, which saves a command. Time series and clustered collections lack it.
    private async ValueTask<BsonDocument> DefaultCollationAsync(string collection, List<BsonDocument> listed)
    {
        var onId = listed.Find(index => index["name"] == "_id_" && !index.Contains("clustered"));
        if (onId is not null || listed.Count == 0)
        {
            return Collations.Of(onId ?? []);
        }

        var command = new BsonDocument { { "listCollections", 1 }, { "filter", new BsonDocument("name", collection) } };
        var reply = await AskAsync(new("reading of the options", collection), command, Unauthorized).ConfigureAwait(false);
        return Rows(reply) is [var described] ? Collations.Of(described["options"].AsBsonDocument) : Collations.Simple;
    }

    // An expected refusal is an answer: as an error it would be logged, and would end the caller's transaction.
    private ValueTask<BsonDocument> AskAsync(Operation operation, BsonDocument command, params int[] expectedCodes) =>
        runner.RunAsync(command, _ => operation, async (sent, _, cancellation) =>
        {
            try
            {
                return await SendReadAsync(sent, cancellation).ConfigureAwait(false);
            }
            catch (MongoCommandException refusal) when (expectedCodes.Contains(refusal.Code))
            {
                return refusal.Result;
            }
        });

    // The driver tries its own reads twice, but not a command that it is handed.
    private async ValueTask<BsonDocument> SendReadAsync(BsonDocument command, CancellationToken cancellation)
    {
        try
        {
            return await SendAsync(command, cancellation).ConfigureAwait(false);
        }
        catch (MongoException error) when (runner.Database.Client.Settings.RetryReads
            && error is MongoConnectionException or MongoNotPrimaryException or MongoNodeIsRecoveringException)
        {
            return await SendAsync(command, cancellation).ConfigureAwait(false);
        }
    }

    private ValueTask<BsonDocument> SendAsync(BsonDocument command, CancellationToken cancellation) => runner.IsAsync
        ? new(runner.Database.RunCommandAsync<BsonDocument>(command, ReadPreference.Primary, cancellation))
        : new(runner.Database.RunCommand<BsonDocument>(command, ReadPreference.Primary, cancellation));
}
