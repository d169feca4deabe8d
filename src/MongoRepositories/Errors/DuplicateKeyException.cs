namespace MongoRepositories;

/// <summary>A write would have given two documents the same id, or the same key in a unique index.</summary>
public sealed class DuplicateKeyException : DataAccessException
{
    /// <summary>Creates the exception.</summary>
    public DuplicateKeyException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>The index's name on the server, which is <c>_id_</c> for the id. Null if the server did not give it.</summary>
    public string? IndexName { get; init; }

    /// <summary>
    /// The C# paths of the index's keys, such as <c>Address.City</c>, and never their values. A key that no property has is given in its
    /// stored name. Empty if the keys could not be found out.
    /// </summary>
    public IReadOnlyList<string> Properties { get; init; } = [];
}
