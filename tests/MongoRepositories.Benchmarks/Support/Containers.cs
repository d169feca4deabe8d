using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using MongoDB.Driver;

namespace MongoRepositories.Benchmarks;

internal static class Containers
{
    public static ServiceProvider With(
        IMongoDatabase database, LogLevel? logging = null, Action<MongoRepositoriesBuilder>? configure = null)
    {
        var services = new ServiceCollection().AddSingleton(database).AddSingleton(new CurrentUser("dave.1002@example.com"));
        if (logging is { } level)
        {
            services.AddLogging(builder => builder.AddConsole().SetMinimumLevel(level));
        }

        services.AddMongoRepositories(builder =>
        {
            builder.AddRepository<ICustomerRepository>();
            configure?.Invoke(builder);
        });
        return services.BuildServiceProvider();
    }

    /// <summary>Two query filters: one as for soft delete, and one as for a tenant, whose text comes from a service.</summary>
    public static void AddTwoFilters(MongoRepositoriesBuilder builder) => builder
        .AddQueryFilter<Customer>(_ => customer => customer.Active)
        .AddQueryFilter<Customer>(services =>
        {
            var user = services.GetRequiredService<CurrentUser>();
            return customer => customer.Email == user.Email;
        });

    public static ICustomerRepository Customers(this IServiceProvider services) => services.GetRequiredService<ICustomerRepository>();

    private sealed record CurrentUser(string Email);
}
