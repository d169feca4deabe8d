namespace MongoRepositories;

/// <summary>A method that returns one result found several, or found none and cannot return null.</summary>
public sealed class IncorrectResultSizeException : DataAccessException
{
    /// <summary>Creates the exception.</summary>
    public IncorrectResultSizeException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
