namespace MongoRepositories;

/// <summary>The document was changed or deleted after this version of the entity was read.</summary>
public sealed class OptimisticLockingException : DataAccessException
{
    /// <summary>Creates the exception.</summary>
    public OptimisticLockingException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>The id of the entity; in a batch, of the first one in conflict.</summary>
    public object? Id { get; init; }
}
