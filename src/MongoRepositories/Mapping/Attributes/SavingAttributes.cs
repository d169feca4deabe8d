namespace MongoRepositories;

/// <summary>
/// <c>Save</c> sends only what changed since the entity was loaded or last saved. It also keeps the elements that the class does not have.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
public sealed class TrackChangesAttribute : Attribute;

/// <summary>
/// <c>Save</c> writes this member only when it creates the document, and keeps the elements that the entity's class does not have.
/// An update of such members alone raises no version and sets no audit field.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class ServerManagedAttribute : Attribute;
