using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>The commands that are sent about one collection. Knows nothing of entities, so only <c>EntityStore</c> uses it.</summary>
internal readonly struct DriverCollection(CommandRunner runner, string name, bool isDeclared, IIndexOwner? owner = null)
{
    public string Name => name;

    public MongoCollectionSettings Settings => Raw.Settings;

    private CommandRunner Runner => runner;

    private IMongoCollection<BsonDocument> Raw => runner.Target.Collection(name, isDeclared);

    // The busiest path, so its delegates capture nothing.
    public ValueTask<List<T>> ReadAsync<T>(in Query query, RowFormat<T> format)
    {
        CommandLimits.Check(query, name);
        return runner.RunAsync(
            (collection: this, query, format),
            static read => read.collection.Reading(read.query),
            static (read, session, token) => read.collection.ReadAllAsync(read.query, read.format, session, token));
    }

    /// <summary>Reads batch by batch. Between batches, a transaction is free for the caller's other operations.</summary>
    public IAsyncEnumerable<List<T>> ReadBatches<T>(Query query, RowFormat<T> format)
    {
        CommandLimits.Check(query, name);
        return ReadBatches(this, query, format);
    }

    /// <summary>Runs a pipeline that ends in <c>$out</c> or <c>$merge</c>. A cursor would read the whole target afterwards.</summary>
    public ValueTask AggregateToCollectionAsync(Query query)
    {
        CommandLimits.Check(query, name);
        var (self, pipeline, options) = (this, Pipeline(query, RowFormat.Documents), AggregateOptions(query.Options));
        runner.NoteWrite();
        return runner.RunAsync(
            Reading(query) with { Name = "aggregation", Owner = owner },
            (session, token) =>
            {
                if (session is null)
                {
                    self.Reader(query).AggregateToCollection(pipeline, options, token);
                }
                else
                {
                    self.Raw.AggregateToCollection(session, pipeline, options, token);
                }
            },
            (session, token) => session is null
                ? self.Reader(query).AggregateToCollectionAsync(pipeline, options, token)
                : self.Raw.AggregateToCollectionAsync(session, pipeline, options, token));
    }

    /// <summary>MongoDB does not allow this in a transaction, so it takes no session.</summary>
    public ValueTask<long> EstimateCountAsync()
    {
        var self = this;
        return runner.RunAsync(
            new("count", name, () => new("count", self.Name, new Query([]))),
            (_, token) => self.Raw.EstimatedDocumentCount(null, token),
            (_, token) => self.Raw.EstimatedDocumentCountAsync(null, token));
    }

    /// <summary>Opens a change stream, whose events go through the query. It takes no session, as no transaction allows it.</summary>
    public ValueTask<IChangeStreamCursor<T>> WatchAsync<T>(Query query, IBsonSerializer<T> events, ChangeStreamOptions options)
    {
        CommandLimits.Check(query, name);
        var (self, pipeline) = (this, PipelineDefinition<ChangeStreamDocument<BsonDocument>, T>.Create(query.ToPipeline(), events));
        return runner.RunAsync(
            new("watch", name, () => new("watch", self.Name, query)),
            (_, token) => self.Reader(query).WithReadConcern(ReadConcern.Majority).Watch(pipeline, options, token),
            (_, token) => self.Reader(query).WithReadConcern(ReadConcern.Majority).WatchAsync(pipeline, options, token));
    }

    public ValueTask<BulkWriteResult<BsonDocument>> WriteAsync(
        IReadOnlyList<WriteModel<BsonDocument>> requests, WriteModel<BsonDocument> logged, BulkWriteOptions options)
    {
        var self = this;
        runner.NoteWrite();
        return runner.RunAsync(
            new("write", name, () => Command.Writing(self.Name, logged), owner),
            (session, token) => session is null
                ? self.Raw.BulkWrite(requests, options, token)
                : self.Raw.BulkWrite(session, requests, options, token),
            (session, token) => session is null
                ? self.Raw.BulkWriteAsync(requests, options, token)
                : self.Raw.BulkWriteAsync(session, requests, options, token));
    }

    public ValueTask<long[]?> TryWriteCountingEachAsync(List<WriteModel<BsonDocument>> requests, BsonValue? comment) =>
        CountedWrites.TrySendAsync(runner, Raw, requests, comment, owner);

    public ValueTask<BsonDocument?> FindAndUpdateAsync(
        BsonDocument filter, UpdateDefinition<BsonDocument> update, FindOneAndUpdateOptions<BsonDocument, BsonDocument?> options)
    {
        var self = this;
        runner.NoteWrite();
        return runner.RunAsync(
            new("update", name, () => Command.Updating(self.Name, filter, update, options), owner),
            (session, token) => session is null
                ? self.Raw.FindOneAndUpdate(filter, update, options, token)
                : self.Raw.FindOneAndUpdate(session, filter, update, options, token),
            (session, token) => session is null
                ? self.Raw.FindOneAndUpdateAsync(filter, update, options, token)
                : self.Raw.FindOneAndUpdateAsync(session, filter, update, options, token));
    }

    public ValueTask<BsonDocument?> FindAndDeleteAsync(BsonDocument filter, FindOneAndDeleteOptions<BsonDocument, BsonDocument?> options)
    {
        var self = this;
        runner.NoteWrite();
        return runner.RunAsync(
            new("delete", name, () => Command.Modifying(self.Name, filter, options.Sort, update: null)),
            (session, token) => session is null
                ? self.Raw.FindOneAndDelete(filter, options, token)
                : self.Raw.FindOneAndDelete(session, filter, options, token),
            (session, token) => session is null
                ? self.Raw.FindOneAndDeleteAsync(filter, options, token)
                : self.Raw.FindOneAndDeleteAsync(session, filter, options, token));
    }

    private static async IAsyncEnumerable<List<T>> ReadBatches<T>(DriverCollection collection, Query query, RowFormat<T> format)
    {
        var (runner, first) = (collection.Runner, collection.Reading(query));
        var (cursor, tracked) = await runner.RunAsync(
            first,
            (session, token) => Track(collection.Open(query, format, session, token)),
            async (session, token) => Track(await collection.OpenAsync(query, format, session, token).ConfigureAwait(false)))
            .ConfigureAwait(false);
        var (next, state) = (first with { Describe = () => first.Describe!() with { Name = "next batch" } }, CursorState.Open);
        try
        {
            while (await MoveNextAsync().ConfigureAwait(false))
            {
                yield return Append([], cursor.Current);
            }

            state = CursorState.Finished;
        }
        finally
        {
            await Cleanup.CloseAsync(tracked, state, runner).ConfigureAwait(false);
        }

        (IAsyncCursor<Row<T>>, IDisposable) Track(IAsyncCursor<Row<T>> opened) => (opened, runner.Target.Track(opened));

        async ValueTask<bool> MoveNextAsync()
        {
            try
            {
                return await runner.RunAsync(next, (_, token) => cursor.MoveNext(token), (_, token) => cursor.MoveNextAsync(token))
                    .ConfigureAwait(false);
            }
            catch (DataAccessException error)
            {
                state = Cleanup.StateAfter(error);
                throw;
            }
        }
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<List<T>> ReadAllAsync<T>(
        Query query, RowFormat<T> format, IClientSessionHandle? session, CancellationToken token)
    {
        var state = CursorState.Open;
        var cursor = runner.IsAsync
            ? await OpenAsync(query, format, session, token).ConfigureAwait(false)
            : Open(query, format, session, token);
        try
        {
            List<T> rows = [];
            while (runner.IsAsync ? await cursor.MoveNextAsync(token).ConfigureAwait(false) : cursor.MoveNext(token))
            {
                Append(rows, cursor.Current);
            }

            state = CursorState.Finished;
            return rows;
        }
        catch (Exception error)
        {
            state = Cleanup.StateAfter(error);
            throw;
        }
        finally
        {
            var toClose = state == CursorState.Finished ? cursor : runner.Target.Track(cursor);
            await Cleanup.CloseAsync(toClose, state, runner).ConfigureAwait(false);
        }
    }

    private Operation Reading(Query query)
    {
        var collection = name;
        return new("read", name, () => Command.Reading(collection, query));
    }

    private static List<T> Append<T>(List<T> rows, IEnumerable<Row<T>> batch)
    {
        var batchRows = batch as IReadOnlyList<Row<T>> ?? [.. batch];
        rows.EnsureCapacity(rows.Count + batchRows.Count);
        for (var index = 0; index < batchRows.Count; index++)
        {
            rows.Add(batchRows[index].Unwrap());
        }

        return rows;
    }

    private IAsyncCursor<Row<T>> Open<T>(in Query query, RowFormat<T> format, IClientSessionHandle? session, CancellationToken token) =>
        (query.IsFind, session) switch
        {
            (true, null) => Reader(query).FindSync(query.Filter, FindOptions(query, format), token),
            (true, _) => Raw.FindSync(session, query.Filter, FindOptions(query, format), token),
            (false, null) => Reader(query).Aggregate(Pipeline(query, format), AggregateOptions(query.Options), token),
            (false, _) => Raw.Aggregate(session, Pipeline(query, format), AggregateOptions(query.Options), token),
        };

    private Task<IAsyncCursor<Row<T>>> OpenAsync<T>(
        in Query query, RowFormat<T> format, IClientSessionHandle? session, CancellationToken token) =>
        (query.IsFind, session) switch
        {
            (true, null) => Reader(query).FindAsync(query.Filter, FindOptions(query, format), token),
            (true, _) => Raw.FindAsync(session, query.Filter, FindOptions(query, format), token),
            (false, null) => Reader(query).AggregateAsync(Pipeline(query, format), AggregateOptions(query.Options), token),
            (false, _) => Raw.AggregateAsync(session, Pipeline(query, format), AggregateOptions(query.Options), token),
        };

    private IMongoCollection<BsonDocument> Reader(in Query query) =>
        query.Options.ReadPreference is { } preference ? Raw.WithReadPreference(preference) : Raw;

    private static FindOptions<BsonDocument, Row<T>> FindOptions<T>(in Query query, RowFormat<T> format) =>
        query.IsPlainList ? format.PlainListOptions ??= NewFindOptions(query, format) : NewFindOptions(query, format);

    private static FindOptions<BsonDocument, Row<T>> NewFindOptions<T>(in Query query, RowFormat<T> format) => new()
    {
        Projection = format.Project(query.Projection),
        Sort = query.Sort is { ElementCount: > 0 } sort ? sort : null,
        Skip = query.Skip == 0 ? null : (int)query.Skip,
        Limit = (int?)query.Limit,
        Collation = query.Options.Collation,
        Hint = query.Options.Hint,
        MaxTime = query.Options.MaxTime,
        Comment = query.Options.Comment,
        BatchSize = query.Options.BatchSize,
        AllowDiskUse = query.Options.AllowDiskUse,
    };

    private static PipelineDefinition<BsonDocument, Row<T>> Pipeline<T>(in Query query, RowFormat<T> format) =>
        PipelineDefinition<BsonDocument, Row<T>>.Create(query.ToPipeline(), format);

    private static AggregateOptions AggregateOptions(QueryOptions options) => new()
    {
        Collation = options.Collation,
        Hint = options.Hint,
        MaxTime = options.MaxTime,
        Comment = options.Comment,
        BatchSize = options.BatchSize,
        AllowDiskUse = options.AllowDiskUse,
    };
}
