using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.ChangeStreams;

/// <summary>The watches of a store.</summary>
internal static class Watches
{
    /// <summary>Opens the stream when enumeration starts, and closes it when that ends.</summary>
    public static async IAsyncEnumerable<EntityChange<T>> Watch<T>(
        this EntityStore origin,
        Func<EntityStore, ValueTask<Query>> build,
        Rows<T> rows,
        ChangePosition? after,
        Func<ChangePosition, Task>? onProgress,
        [EnumeratorCancellation] CancellationToken token = default)
        where T : class
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(origin.Call.Token, token);
        var store = origin.Later(either.Token);
        if (after is not null && store.Call.Runner.Target.DryRun is null && after.CollectionHash != ChangePosition.HashOf(store))
        {
            throw WatchErrors.OfOtherCollection(store, nameof(after));
        }

        var watcher = new Watcher<T>(store, await build(store).ConfigureAwait(false), rows, after);
        await using (watcher.ConfigureAwait(false))
        {
            ChangePosition? reported = null;
            while (true)
            {
                if (await watcher.NextAsync().ConfigureAwait(false) is { } change)
                {
                    reported = change.Position;
                    yield return change;
                }
                else if (onProgress is not null && !watcher.Position.Equals(reported))
                {
                    reported = watcher.Position;
                    await ReportAsync(store, onProgress, reported).ConfigureAwait(false);
                }
            }
        }
    }

    /// <summary>The position after every change so far.</summary>
    public static async ValueTask<ChangePosition> CurrentPositionAsync(this EntityStore store)
    {
        WatchErrors.RefuseTransaction(store);
        try
        {
            var cursor = await EventCursor.OpenAsync(store, EventFilter.Is(), after: null, new(), ReadPreference.Primary)
                .ConfigureAwait(false);
            await using (cursor.ConfigureAwait(false))
            {
                await cursor.ReadAsync().ConfigureAwait(false);
                return cursor.Position!;
            }
        }
        catch (DataAccessException error) when (WatchErrors.Explain(error, store) is { } explained)
        {
            throw explained;
        }
    }

    /// <summary>Asks the server something that a watch needs to know.</summary>
    public static ValueTask<BsonDocument> RunForWatchAsync(this EntityStore store, BsonDocument command)
    {
        var runner = store.Call.Runner;
        return runner.RunAsync(
            new("watch", store.CollectionName),
            (_, token) => runner.Database.RunCommand<BsonDocument>(command, ReadPreference.PrimaryPreferred, token),
            (_, token) => runner.Database.RunCommandAsync<BsonDocument>(command, ReadPreference.PrimaryPreferred, token));
    }

    // A blocking watch must stay on its caller's thread.
    private static Task ReportAsync(EntityStore store, Func<ChangePosition, Task> onProgress, ChangePosition position)
    {
        var reporting = Blocking.Suspend(position, onProgress);
        if (!store.Call.Runner.IsAsync)
        {
            reporting.GetAwaiter().GetResult();
        }

        return reporting;
    }
}
