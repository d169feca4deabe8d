namespace MongoRepositories;

/// <summary>Tells whose documents a call works on. Register it as a service, for the type of the <c>[TenantId]</c> members.</summary>
/// <typeparam name="TTenant">The type of a tenant's id.</typeparam>
public interface ITenantProvider<TTenant>
{
    /// <summary>
    /// Is asked once for each call, from the repository's scope. Null, empty text or a struct's default fails the call with an
    /// <see cref="InvalidOperationException"/>, and never means all tenants.
    /// </summary>
    TTenant? GetCurrentTenant();
}
