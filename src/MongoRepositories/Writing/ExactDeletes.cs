using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Clusters;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// Deletes documents outside a transaction, and tells which of them this very call deleted. A plain delete of several gives only their
/// number, so two callers who race could not share them out.
/// </summary>
/// <param name="store">The store.</param>
/// <param name="matches">A rewritten query that each document must still match.</param>
internal sealed class ExactDeletes(EntityStore store, Query matches)
{
    // A transaction takes two commands.
    private const int FewestForTransaction = 3;

    private IMongoDatabase Database => store.Call.Runner.Database;

    // The driver repeats a commit that has timed out for two minutes, which would defeat a write concern's own time limit.
    private bool CanUseTransaction =>
        Database.Client.Cluster.Description.Type == ClusterType.ReplicaSet && Database.Settings.WriteConcern.WTimeout is null;

    public DeleteIntent OfAll(BsonArray ids) => Of(Conditions.In(ElementNames.Id, ids));

    /// <summary>How many documents were deleted for each id.</summary>
    public async ValueTask<long[]> SendAsync(BsonArray ids)
    {
        long[]? counts = null;
        if (ids.Count > 1 && CountedWrites.AreOfferedBy(Database.Client))
        {
            var deletes = ids.Select(id => store.Prepare(Of(Conditions.Id(id)))).ToList();
            counts = await store.TryWriteCountingEachAsync(deletes, matches.Options.Comment).ConfigureAwait(false);
        }
        else if (ids.Count >= FewestForTransaction && CanUseTransaction && await TryDeleteAllOrNoneAsync(ids).ConfigureAwait(false))
        {
            counts = [.. ids.Select(_ => 1L)];
        }

        return counts ?? await SendOneByOneAsync(ids).ConfigureAwait(false);
    }

    // As a delete of many, since a router refuses one of a single document whose id it must compare by a collation.
    private DeleteIntent Of(BsonDocument withIds) =>
        new(Query.Exactly(withIds).And(matches.Filter) with { Options = matches.Options }) { IsMany = true };

    /// <summary>False, with nothing deleted, if another writer is in the way, or the server refuses this in a transaction.</summary>
    private async ValueTask<bool> TryDeleteAllOrNoneAsync(BsonArray ids)
    {
        // The steps may ask the user's auditor, which must not find itself in this transaction.
        var delete = (TargetedIntent)store.Prepare(OfAll(ids));
        var options = new TransactionOptions(ReadConcern.Local, writeConcern: Database.Settings.WriteConcern);
        var hasTried = false;
        try
        {
            await new MongoTransactions(store.Call.Runner.Target).RunAsync(DeleteAllAsync, options, store.Call.Token).ConfigureAwait(false);
            return true;
        }
        catch (GivenUpException)
        {
            return false;
        }

        async Task DeleteAllAsync(CancellationToken token)
        {
            // After a conflict the driver would try again and again, whereas a plain delete waits for its turn.
            if (hasTried)
            {
                throw new GivenUpException();
            }

            hasTried = true;
            var outcome = await store.SendAsync([delete], new() { Comment = matches.Options.Comment }).ConfigureAwait(false);
            if (outcome.Failure is DataAccessResourceException)
            {
                outcome.ThrowIfFailed();
            }

            if (outcome.Failure is not null || outcome.Result!.DeletedCount != ids.Count)
            {
                throw new GivenUpException();
            }
        }
    }

    private async ValueTask<long[]> SendOneByOneAsync(BsonArray ids)
    {
        var counts = new long[ids.Count];
        for (var index = 0; index < ids.Count; index++)
        {
            counts[index] = await store.SendDeleteAsync(Of(Conditions.Id(ids[index]))).ConfigureAwait(false);
        }

        return counts;
    }

    /// <summary>Aborts the transaction.</summary>
    private sealed class GivenUpException : Exception;
}
