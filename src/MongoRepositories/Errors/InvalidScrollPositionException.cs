namespace MongoRepositories;

/// <summary>A scroll position was made by a query with another sort.</summary>
public sealed class InvalidScrollPositionException : ArgumentException
{
    /// <summary>Creates the exception.</summary>
    public InvalidScrollPositionException(string message)
        : base(message)
    {
    }
}
