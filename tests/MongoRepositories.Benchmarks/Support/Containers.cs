using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using MongoDB.Driver;

namespace MongoRepositories.Benchmarks;

internal static class Containers
{
    public static ServiceProvider With(IMongoDatabase database, LogLevel? logging = null)
    {
        var services = new ServiceCollection().AddSingleton(database);
        if (logging is { } level)
        {
            services.AddLogging(builder => builder.AddConsole().SetMinimumLevel(level));
        }

        return services.AddMongoRepositories(builder => builder.AddRepository<ICustomerRepository>()).BuildServiceProvider();
    }

    public static ICustomerRepository Customers(this IServiceProvider services) => services.GetRequiredService<ICustomerRepository>();
}
