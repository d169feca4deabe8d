namespace MongoRepositories;

/// <summary>
/// Tells who is writing, for <see cref="CreatedByAttribute"/> and <see cref="LastModifiedByAttribute"/>. Register it as a service.
/// </summary>
/// <typeparam name="TUser">The type of those members.</typeparam>
public interface IAuditorProvider<out TUser>
{
    /// <summary>The current user; null leaves the members as they are.</summary>
    TUser? GetCurrentAuditor();
}
