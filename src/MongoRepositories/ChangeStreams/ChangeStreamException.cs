namespace MongoRepositories;

/// <summary>Why a watch cannot go on.</summary>
public enum ChangeStreamFailure
{
    /// <summary>The server is standalone, or the collection is a view or a time series.</summary>
    Unsupported,

    /// <summary>The server no longer has the changes after the position.</summary>
    HistoryLost,

    /// <summary>The collection was dropped or renamed.</summary>
    CollectionDropped,

    /// <summary>The document of a change does not fit its class.</summary>
    UnreadableDocument,
}

/// <summary>A watch has ended, and would end the same way if it were started again from the same position.</summary>
public sealed class ChangeStreamException : DataAccessException
{
    /// <summary>Creates the exception.</summary>
    public ChangeStreamException(ChangeStreamFailure reason, string message, Exception? innerException = null)
        : base(message, innerException) => Reason = reason;

    /// <summary>What ended it.</summary>
    public ChangeStreamFailure Reason { get; }

    /// <summary>The position just after the unreadable change or the drop. Null for the other reasons.</summary>
    public ChangePosition? ResumeAfter { get; init; }
}
