using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.IntegrationTests.Tenants;

public sealed class FixedTenant<T>(T tenant) : ITenantProvider<T>
{
    public T Id { get; set; } = tenant;

    public int Asked { get; private set; }

    public T GetCurrentTenant()
    {
        Asked++;
        return Id;
    }
}

/// <summary>Gives templates and repositories that work for a tenant.</summary>
public abstract class TenantTest : DatabaseTest
{
    protected MongoRepositoryFactory For<T>(
        T tenant, Action<MongoRepositoriesBuilder> configure = null, Action<IServiceCollection> addServices = null) =>
        Asking(new FixedTenant<T>(tenant), configure, addServices);

    protected MongoRepositoryFactory Asking<T>(
        ITenantProvider<T> provider, Action<MongoRepositoriesBuilder> configure = null, Action<IServiceCollection> addServices = null)
    {
        var services = new ServiceCollection().AddSingleton(provider);
        addServices?.Invoke(services);
        return new(Database, configure, services.BuildServiceProvider());
    }
}
