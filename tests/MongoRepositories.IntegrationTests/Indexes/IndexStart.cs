using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Indexes;

public record Member(int Id, [Indexed(Unique = true)] string Email);

internal static class IndexStart
{
    /// <summary>Starts a host with one entity, and gives the warnings that it logs about its indexes.</summary>
    public static async Task<List<string>> StartAsync<T>(
        IMongoDatabase database, IndexMode mode = IndexMode.Create, MappingConventions conventions = null)
        where T : class
    {
        await using var services = new ServiceCollection().AddFakeLogging()
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => database).UseIndexMode(mode)
                .UseConventions(conventions ?? MappingConventions.Default).AddRepository<IEntities<T>>())
            .BuildServiceProvider();
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        foreach (var service in services.GetServices<IHostedService>().OfType<IHostedLifecycleService>())
        {
            await service.StartingAsync(limit.Token);
        }

        var messages = services.GetFakeLogCollector().GetSnapshot().Select(entry => entry.Message);
        return [.. messages.Where(message => message.StartsWith(nameof(WarningKind.UnusableIndex), StringComparison.Ordinal))];
    }
}

public interface IEntities<T> : IRepository<T, int>
    where T : class;
