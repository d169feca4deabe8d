namespace MongoRepositories;

/// <summary>A document does not fit its class, or an object cannot be stored. The message holds no value but the id.</summary>
public sealed class MappingException : DataAccessException
{
    /// <summary>Creates the exception.</summary>
    public MappingException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
