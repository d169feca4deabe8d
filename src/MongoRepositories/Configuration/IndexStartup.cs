using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoRepositories.Execution;

namespace MongoRepositories.Configuration;

/// <summary>Sees to the declared indexes before the host's other services start, so that no request meets a missing one.</summary>
internal sealed class IndexStartup(
    IEnumerable<Catalog> catalogs, Connections connections, IServiceScopeFactory scopes) : IHostedLifecycleService
{
    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        foreach (var catalog in catalogs.Where(catalog => catalog.Settings.IndexMode != IndexMode.None))
        {
            if (catalog.Data.Registered.Values.Where(entity => entity.Indexes.Specifications.Count > 0).ToList() is [_, ..] entities)
            {
                var services = scopes.CreateAsyncScope();
                await using (services.ConfigureAwait(false))
                {
                    var scope = Open(catalog, services.ServiceProvider);
                    var synchronizer =
                        new IndexSynchronizer(scope, catalog.Settings.IndexMode == IndexMode.Create, scope.Begin(cancellationToken));
                    await synchronizer.RunAsync(entities).ConfigureAwait(false);
                }
            }
        }
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private DataScope Open(Catalog catalog, IServiceProvider services)
    {
        try
        {
            return connections.Scope(catalog, services);
        }
        catch (Exception error) when (catalog.Settings.Source.Select is not null)
        {
            throw new InvalidOperationException(
                "Indexes cannot be seen to at start, as the function given to UseDatabase failed outside a request. "
                    + "With a database for each tenant, "
                + "call UseIndexMode(IndexMode.None), and IMongoTemplate.EnsureIndexesAsync in each tenant's scope.",
                error);
        }
    }
}
