namespace MongoRepositories;

/// <summary>A sort, an example or a patch names a property that the entity does not store.</summary>
public sealed class UnknownPropertyException : ArgumentException
{
    /// <summary>Creates the exception.</summary>
    public UnknownPropertyException(string message, string property)
        : base(message)
    {
        Property = property;
    }

    /// <summary>The path as it was given.</summary>
    public string Property { get; }
}
