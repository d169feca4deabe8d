using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>How a read has left its cursor: with more to come, at its end, with a failed command, or with its connection lost.</summary>
internal enum CursorState { Open, Finished, Failed, Cut }

/// <summary>Frees what a call holds on the server, without letting a stalled server hold up a caller who is leaving.</summary>
internal static class Cleanup
{
    /// <summary>How long such a caller waits for the server to close a cursor, or to end a transaction.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    /// <summary>The state in which this error leaves a cursor.</summary>
    public static CursorState StateAfter(Exception error) => ((error as DataAccessException)?.InnerException ?? error) switch
    {
        MongoConnectionException => CursorState.Cut,
        MongoServerException or OperationCanceledException => CursorState.Failed,
        _ => CursorState.Open,
    };

    public static ValueTask CloseAsync(IDisposable? cursor, CursorState state, CommandRunner runner)
    {
        // An abort leaves cursors open, and a failed transaction cannot close them: its connection is lost, or the server has ended it.
        if (cursor is not null && state != CursorState.Finished && runner.Transaction is { HasEnded: false } transaction
            && (state != CursorState.Open || transaction.Failure is not null))
        {
            transaction.CursorsToClose.Enqueue(cursor);
            return default;
        }

        // A transaction's session must not be used from the background.
        if (cursor is not null && state == CursorState.Cut && runner.Transaction is null)
        {
            _ = CloseOnceBackAsync([cursor], runner.Database, runner.Target.Closer);
            return default;
        }

        if (cursor is null || state == CursorState.Finished || !(runner.IsAsync || runner.Token.IsCancellationRequested))
        {
            cursor?.Dispose();
            return default;
        }

        // The driver closes a cursor only by blocking, and takes no token for it.
        var closing = runner.Target.Closer.CloseAsync(cursor);
        if (runner.IsAsync)
        {
            return WaitBrieflyAsync(closing);
        }

        Task.WaitAny([closing], Grace);
        return default;
    }

    /// <summary>Closes what the attempts of a transaction left open, once the caller has no more use for their session.</summary>
    public static void CloseInBackground(IReadOnlyCollection<IDisposable> cursors, DatabaseHandle target)
    {
        if (cursors.Count > 0)
        {
            _ = CloseOnceBackAsync(cursors, target.Database.WithReadPreference(ReadPreference.Primary), target.Closer);
        }
    }

    private static async ValueTask WaitBrieflyAsync(Task closing) =>
        await closing.WaitAsync(Grace).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    // After a cut the driver has no connection until it has found the server again, and would drop the cursor without telling it.
    private static async Task CloseOnceBackAsync(IEnumerable<IDisposable> cursors, IMongoDatabase database, BackgroundCloser closer)
    {
        await PingAsync(database).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        foreach (var cursor in cursors)
        {
            await closer.CloseAsync(cursor).ConfigureAwait(false);
        }
    }

    private static async Task PingAsync(IMongoDatabase database)
    {
        using var limit = new CancellationTokenSource(database.Client.Settings.ServerSelectionTimeout);
        await database.RunCommandAsync<BsonDocument>(new BsonDocument("ping", 1), database.Settings.ReadPreference, limit.Token)
            .ConfigureAwait(false);
    }
}
