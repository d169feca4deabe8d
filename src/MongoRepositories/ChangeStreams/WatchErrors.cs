using MongoRepositories.Errors;

namespace MongoRepositories.ChangeStreams;

/// <summary>The errors that end a watch.</summary>
internal static class WatchErrors
{
    /// <summary>The server does not find the event of the token that it was given.</summary>
    public const int TokenNotFound = 280;

    /// <summary>The driver has tried to resume after a drop, or the oplog has overtaken the cursor. A new cursor settles either.</summary>
    public const int InvalidResumeToken = 260, CappedPositionLost = 136;

    private const int HistoryLost = 286, OnView = 166, OnStandalone = 40573;

    private const string StartAnew = "Take a new position with GetChangePositionAsync, load the current state, and watch from there";

    public static void RefuseTransaction(EntityStore store)
    {
        if (store.Call.Transaction is not null)
        {
            throw new InvalidOperationException(
                $"{Stopped(store)}: MongoDB has no change streams in a transaction. Watch outside it, and start one for each change.");
        }
    }

    /// <summary>Null if the error says all that is known.</summary>
    public static ChangeStreamException? Explain(DataAccessException error, EntityStore store)
    {
        (ChangeStreamFailure Reason, string Cause)? failure = error.ServerCode switch
        {
            HistoryLost => (ChangeStreamFailure.HistoryLost,
                $"the oplog no longer reaches back to the position, so changes may have been missed. {StartAnew}"),
            TokenNotFound => (ChangeStreamFailure.HistoryLost,
                $"the position is not in this server's history, as after a restore from a backup. {StartAnew}"),
            OnStandalone => (ChangeStreamFailure.Unsupported,
                "a standalone server has no change streams. Run it as a replica set, for which one member is enough"),
            OnView => (ChangeStreamFailure.Unsupported,
                "it is a view or a time series, which has no change stream. Watch an ordinary collection, such as the view's source"),
            _ => null,
        };
        return failure is var (reason, cause)
            ? new(reason, $"{Stopped(store)}: {cause}.", error.InnerException) { ServerCode = error.ServerCode }
            : null;
    }

    public static ChangeStreamException Dropped(EntityStore store, ChangePosition position) => new(
        ChangeStreamFailure.CollectionDropped,
        $"{Stopped(store)}: it was dropped or renamed. Discard what you know of its documents, load the current ones, "
            + "and watch from this exception's ResumeAfter.")
    {
        ResumeAfter = position,
    };

    public static ChangeStreamException Unreadable(EntityStore store, ChangePosition position, MappingException error) => new(
        ChangeStreamFailure.UnreadableDocument,
        $"{Stopped(store)}: a change cannot be read as {store.Entity.Type.Display()}. To skip it, watch from this exception's "
            + $"ResumeAfter. {error.Message}",
        error)
    {
        ResumeAfter = position,
    };

    public static ArgumentException OfOtherCollection(EntityStore store, string parameter) => new(
        $"{Stopped(store)}: the position belongs to another collection or database. Keep a position for each collection.", parameter);

    private static string Stopped(EntityStore store) =>
        $"{store.Call.Runner.Target.Owner}.{store.Call.Runner.Method} cannot watch collection '{store.CollectionName}'";
}
