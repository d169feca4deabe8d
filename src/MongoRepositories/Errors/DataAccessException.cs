namespace MongoRepositories;

/// <summary>A database operation failed. The driver's exception, if there was one, is the inner exception.</summary>
public class DataAccessException : Exception
{
    /// <summary>Creates the exception.</summary>
    public DataAccessException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>Whether the same call may succeed later. A write that failed this way may still have been applied.</summary>
    public bool IsTransient { get; init; }

    /// <summary>The server's error code, if the server gave one.</summary>
    public int? ServerCode { get; init; }

    /// <summary>What became of each item, when a write of several entities failed.</summary>
    public BatchOutcome? Batch { get; internal set; }
}
