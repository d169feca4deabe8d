namespace MongoRepositories;

/// <summary>The server could not be reached, or did not answer in time.</summary>
public sealed class DataAccessResourceException : DataAccessException
{
    /// <summary>Creates the exception.</summary>
    public DataAccessResourceException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
