namespace MongoRepositories;

/// <summary>
/// An <c>int</c> or <c>long</c>, or a type that is stored as one, that gets the next number, from 1, when the entity is first stored.
/// It can be the id. A value other than 0 or null is kept.
/// </summary>
/// <param name="name">Members with the same name share their numbers. The default is <c>collection.field</c>, in stored names.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class SequenceAttribute(string? name = null) : Attribute
{
    /// <summary>The name of the sequence; null for the default.</summary>
    public string? Name => name;
}
