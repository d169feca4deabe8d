using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using MongoDB.Driver;

namespace MongoRepositories.Benchmarks;

internal static class Containers
{
    public static ServiceProvider With(IMongoDatabase database, LogLevel? logging = null, bool matchesAsLoaded = false)
    {
        var services = new ServiceCollection().AddSingleton(database);
        if (logging is { } level)
        {
            services.AddLogging(builder => builder.AddConsole().SetMinimumLevel(level));
        }

        return services
            .AddMongoRepositories(builder => (matchesAsLoaded ? builder.MatchAsLoaded() : builder).AddRepository<ICustomerRepository>())
            .BuildServiceProvider();
    }

    public static ICustomerRepository Customers(this IServiceProvider services) => services.GetRequiredService<ICustomerRepository>();
}
