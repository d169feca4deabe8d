namespace MongoRepositories;

/// <summary>A write would have given two documents the same id, or the same key in a unique index.</summary>
public sealed class DuplicateKeyException : DataAccessException
{
    /// <summary>Creates the exception.</summary>
    public DuplicateKeyException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
