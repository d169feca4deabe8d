using System.Diagnostics;
using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Execution;

/// <summary>What is being done, and to which collection, for errors and the log.</summary>
internal readonly record struct Operation(string Name, string? Collection = null, Command? Command = null);

/// <summary>The commands that are sent about one collection. Knows nothing of entities.</summary>
internal sealed class DriverCollection(DataScope scope, string name, bool isDeclared = false)
{
    public string Name => name;

    public IMongoCollection<BsonDocument> Raw => field ??= scope.Runtime.Collections.Get(scope.Database, name, isDeclared);

    // The busiest path, so it does what DataScope.RunAsync does without that method's delegates.
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<List<T>> ReadAsync<T>(Query query, RowFormat<T> format, Call call)
    {
        CommandLimits.Check(query, name);
        scope.DryRun?.Invoke(Command.Reading(name, query));
        using var turn = scope.Transaction?.TakeTurn(call.Token);
        var (started, state) = (Stopwatch.GetTimestamp(), CursorState.Open);
        IAsyncCursor<Row<T>>? cursor = null;
        try
        {
            cursor = call.IsAsync
                ? await OpenAsync(query, format, turn?.Session, call.Token).ConfigureAwait(false)
                : Open(query, format, turn?.Session, call.Token);
            List<T> rows = [];
            while (call.IsAsync ? await cursor.MoveNextAsync(call.Token).ConfigureAwait(false) : cursor.MoveNext(call.Token))
            {
                Append(rows, cursor.Current);
            }

            state = CursorState.Finished;
            return rows;
        }
        catch (OperationCanceledException error) when (turn is not null)
        {
            turn.Value.Transaction.Abandon(error);
            throw;
        }
        catch (Exception error) when (DriverErrors.IsFromDriver(error))
        {
            state = Cleanup.StateAfter(error);
            throw DriverErrors.Translate(error, new("read", name), turn?.Transaction, call.Token);
        }
        finally
        {
            await Cleanup.CloseAsync(cursor, state, scope, call).ConfigureAwait(false);
            if (scope.Runtime.Log.Due(started) is { } taken)
            {
                var operation = new Operation("read", name, Command.Reading(name, query));
                scope.Runtime.Log.Write(scope.Owner, call.Method, operation, taken, succeeded: state == CursorState.Finished);
            }
        }
    }

    /// <summary>Reads batch by batch. Between batches, a transaction is free for the caller's other operations.</summary>
    public async IAsyncEnumerable<List<T>> ReadBatches<T>(Query query, RowFormat<T> format, Call call)
    {
        CommandLimits.Check(query, name);
        var operation = new Operation("read", name, scope.IsWatched ? Command.Reading(name, query) : null);
        var cursor = await scope.RunAsync(
            operation, session => Open(query, format, session, call.Token), session => OpenAsync(query, format, session, call.Token), call)
            .ConfigureAwait(false);
        operation = operation with { Command = operation.Command is { } first ? first with { Name = "next batch" } : null };
        var state = CursorState.Open;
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
            await Cleanup.CloseAsync(cursor, state, scope, call).ConfigureAwait(false);
        }

        async ValueTask<bool> MoveNextAsync()
        {
            try
            {
                return await scope.RunAsync(operation, _ => cursor.MoveNext(call.Token), _ => cursor.MoveNextAsync(call.Token), call)
                    .ConfigureAwait(false);
            }
            catch (DataAccessException error)
            {
                state = Cleanup.StateAfter(error);
                throw;
            }
        }
    }

    public async ValueTask<long> CountAsync(Query query, Call call)
    {
        List<BsonDocument> stages = [.. (query with { Sort = null, Projection = null }).ToPipeline(), new("$count", "n")];
        var counted = await ReadAsync(new Query([]) { Stages = stages, Options = query.Options }, RowFormat.Documents, call)
            .ConfigureAwait(false);
        return counted is [var total] ? total["n"].ToInt64() : 0;
    }

    /// <summary>
    /// Runs a pipeline whose rows nobody wants. After <c>$out</c> or <c>$merge</c>, a cursor would read the whole target.
    /// </summary>
    public async ValueTask<long> RunForEffectAsync(Query query, Call call)
    {
        if (query.Stages is not [.., var last] || !(last.Contains("$out") || last.Contains("$merge")))
        {
            return await CountAsync(query, call).ConfigureAwait(false);
        }

        CommandLimits.Check(query, name);
        var (pipeline, options) = (Pipeline(query, RowFormat.Documents), AggregateOptions(query.Options));
        await scope.RunAsync(
            new("aggregation", name, scope.IsWatched ? Command.Reading(name, query) : null),
            session =>
            {
                if (session is null)
                {
                    Reader(query).AggregateToCollection(pipeline, options, call.Token);
                }
                else
                {
                    Raw.AggregateToCollection(session, pipeline, options, call.Token);
                }
            },
            session => session is null
                ? Reader(query).AggregateToCollectionAsync(pipeline, options, call.Token)
                : Raw.AggregateToCollectionAsync(session, pipeline, options, call.Token),
            call).ConfigureAwait(false);
        return 0;
    }

    public ValueTask<BulkWriteResult<BsonDocument>> WriteAsync(
        IReadOnlyList<WriteModel<BsonDocument>> requests, BulkWriteOptions? options, Call call) =>
        scope.RunAsync(
            new("write", name, scope.IsWatched ? Command.Writing(name, requests[0]) : null),
            session => session is null
                ? Raw.BulkWrite(requests, options, call.Token)
                : Raw.BulkWrite(session, requests, options, call.Token),
            session => session is null
                ? Raw.BulkWriteAsync(requests, options, call.Token)
                : Raw.BulkWriteAsync(session, requests, options, call.Token),
            call);

    public ValueTask<BsonDocument?> FindAndUpdateAsync(
        BsonDocument filter,
        UpdateDefinition<BsonDocument> update,
        FindOneAndUpdateOptions<BsonDocument, BsonDocument?> options,
        Call call) =>
        scope.RunAsync(
            new("update", name, scope.IsWatched ? Command.Modifying(name, filter, options.Sort, update) : null),
            session => session is null
                ? Raw.FindOneAndUpdate(filter, update, options, call.Token)
                : Raw.FindOneAndUpdate(session, filter, update, options, call.Token),
            session => session is null
                ? Raw.FindOneAndUpdateAsync(filter, update, options, call.Token)
                : Raw.FindOneAndUpdateAsync(session, filter, update, options, call.Token),
            call);

    public ValueTask<BsonDocument?> FindAndDeleteAsync(
        BsonDocument filter, FindOneAndDeleteOptions<BsonDocument, BsonDocument?> options, Call call) =>
        scope.RunAsync(
            new("delete", name, scope.IsWatched ? Command.Modifying(name, filter, options.Sort, update: null) : null),
            session => session is null
                ? Raw.FindOneAndDelete(filter, options, call.Token)
                : Raw.FindOneAndDelete(session, filter, options, call.Token),
            session => session is null
                ? Raw.FindOneAndDeleteAsync(filter, options, call.Token)
                : Raw.FindOneAndDeleteAsync(session, filter, options, call.Token),
            call);

    private static List<T> Append<T>(List<T> rows, IEnumerable<Row<T>> batch)
    {
        rows.EnsureCapacity(rows.Count + (batch.TryGetNonEnumeratedCount(out var count) ? count : 0));
        foreach (var row in batch)
        {
            rows.Add(row.Unwrap());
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

    private static FindOptions<BsonDocument, Row<T>> FindOptions<T>(in Query query, RowFormat<T> format) => new()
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
