namespace MongoRepositories;

/// <summary>What happened to a document.</summary>
public enum ChangeKind
{
    /// <summary>It was created.</summary>
    Inserted,

    /// <summary>It was updated or replaced.</summary>
    Updated,

    /// <summary>It was deleted, or marked by a soft delete.</summary>
    Deleted,
}

/// <summary>One change of a watched collection.</summary>
/// <param name="Kind">What happened.</param>
/// <param name="Id">The id, in the type of the entity's id property. If there is no such property, it is a <c>BsonValue</c>.</param>
/// <param name="Entity">Null for a delete.</param>
/// <param name="Position">Pass it to a later watch to get the changes after this one.</param>
public sealed record EntityChange<T>(ChangeKind Kind, object Id, T? Entity, ChangePosition Position)
    where T : class;
