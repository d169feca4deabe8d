namespace MongoRepositories;

/// <summary>
/// Tells who is writing, for <see cref="CreatedByAttribute"/> and <see cref="LastModifiedByAttribute"/>. Register it as a service.
/// </summary>
/// <typeparam name="TUser">
/// The type of those members. For a struct, use its nullable type, as in <c>IAuditorProvider&lt;Guid?&gt;</c>, if there may be no user.
/// </typeparam>
public interface IAuditorProvider<out TUser>
{
    /// <summary>The current user. Null leaves the members as they are, and so does a struct's default that cannot be stored.</summary>
    TUser? GetCurrentAuditor();
}
