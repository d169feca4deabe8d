using System.Collections.Concurrent;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Servers;

namespace MongoRepositories.Outbox;

/// <summary>Creates, once and outside any transaction, what a transaction could not.</summary>
internal sealed class OutboxSetup(OutboxOptions options)
{
    private readonly ConcurrentDictionary<(string Database, string Collection), bool> _existing = [];
    private volatile bool _isDone;

    /// <exception cref="DataAccessException">The server is a standalone.</exception>
    public async ValueTask CreateOutboxAsync(CommandRunner runner)
    {
        if (_isDone)
        {
            return;
        }

        await SendAsync(runner, collection: null, new("ping", 1)).ConfigureAwait(false);
        if (runner.Database.Client.Cluster.Description.Servers.Any(server => server.Type == ServerType.Standalone))
        {
            throw new DataAccessException(
                "UseOutbox() stores events in transactions, which need a replica set or a sharded cluster, and this server is a "
                + "standalone. Start it with --replSet and run rs.initiate() once; one node is enough.");
        }

        await CreateIndexesAsync(runner, options.EventsCollection, EventCollection.Indexes).ConfigureAwait(false);
        await CreateIndexesAsync(runner, options.QueuesCollection, QueueCollection.Indexes).ConfigureAwait(false);
        _isDone = true;
    }

    /// <summary>A transaction that writes to two shards cannot create a collection, and the outbox may be on another shard.</summary>
    public async ValueTask CreateIfShardedAsync(CommandRunner runner, string collection)
    {
        var place = (runner.Database.DatabaseNamespace.DatabaseName, collection);
        if (Routers.AreUsedBy(runner.Database.Client) != true || _existing.ContainsKey(place))
        {
            return;
        }

        // Creating one that exists could wait for the caller's own transaction.
        var list = new BsonDocument
        {
            { "listCollections", 1 }, { "filter", new BsonDocument("name", collection) },
            { "nameOnly", true }, { "authorizedCollections", true },
        };
        var listed = await SendAsync(runner, collection, list).ConfigureAwait(false);
        if (listed["cursor"]["firstBatch"].AsBsonArray.Count == 0)
        {
            await SendAsync(runner, collection, new("create", collection)).ConfigureAwait(false);
        }

        _existing[place] = true;
    }

    private static ValueTask<BsonDocument> CreateIndexesAsync(CommandRunner runner, string collection, BsonArray indexes) => SendAsync(
        runner,
        collection,
        new() { { "createIndexes", collection }, { "indexes", indexes }, { "writeConcern", WriteConcern.WMajority.ToBsonDocument() } });

    private static ValueTask<BsonDocument> SendAsync(CommandRunner runner, string? collection, BsonDocument command) => runner.RunAsync(
        new Operation("preparation of the outbox", collection),
        static operation => operation,
        async (_, _, token) =>
        {
            try
            {
                return runner.IsAsync
                    ? await runner.Database.RunCommandAsync<BsonDocument>(command, ReadPreference.Primary, token).ConfigureAwait(false)
                    : runner.Database.RunCommand<BsonDocument>(command, ReadPreference.Primary, token);
            }
            catch (MongoCommandException error) when (error.Code == ServerCodes.NamespaceExists)
            {
                // Another instance came first. The runner must not see this, or it would fail the caller's transaction.
                return error.Result;
            }
        });
}
