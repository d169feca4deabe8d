using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoRepositories.Errors;
using MongoRepositories.Migrations;

namespace MongoRepositories.Configuration;

/// <summary>
/// Checks the configuration, logs the warnings, runs the migrations, and sees to the declared indexes before other services start, so
/// that no request misses one.
/// </summary>
internal sealed class IndexStartup(
    IEnumerable<Registration> registrations, Connections connections, IServiceProvider root) : IHostedLifecycleService
{
    private const string MigrationsForTenants =
        "Migrations cannot run at start, as the function given to UseDatabase failed outside a request. With a database for each tenant, "
        + "call MigrateAtStart(false), and IMongoTemplate.MigrateAsync in each tenant's scope.";

    private const string IndexesForTenants =
        "Indexes cannot be seen to at start, as the function given to UseDatabase failed outside a request. With a database for each "
        + "tenant, call UseIndexMode(IndexMode.None), and IMongoTemplate.EnsureIndexesAsync in each tenant's scope.";

    /// <param name="services">The container.</param>
    /// <param name="isFirst">Puts it before the <c>StartingAsync</c> of services that were registered earlier.</param>
    public static void AddTo(IServiceCollection services, bool isFirst)
    {
        services.AddHostedService<IndexStartup>();
        if (isFirst)
        {
            var startup = services.First(service => !service.IsKeyedService && service.ImplementationType == typeof(IndexStartup));
            services.Remove(startup);
            services.Insert(0, startup);
        }
    }

    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        foreach (var registration in registrations)
        {
            connections.SettingsOf(registration);
            registration.LogWarningsTo(root);
            foreach (var repository in registration.Repositories)
            {
                connections.WarnOfScopedServices(repository, isResolvedFromRoot: false);
            }
        }

        await MigrateAsync(cancellationToken).ConfigureAwait(false);
        foreach (var registration in registrations.Where(one => connections.SettingsOf(one).IndexMode != IndexMode.None))
        {
            var entities = registration.Entities.Registered.Values.Where(entity => entity.Indexes.All.Count > 0).ToList();
            if (entities.Count > 0)
            {
                var services = root.CreateAsyncScope();
                await using (services.ConfigureAwait(false))
                {
                    var scope = Open(registration, services.ServiceProvider, IndexesForTenants);
                    var call = scope.Begin(nameof(StartingAsync), cancellationToken);
                    var createsMissing = connections.SettingsOf(registration).IndexMode == IndexMode.Create;
                    var synchronizer = new IndexSynchronizer(call.Runner, registration.Entities.Mapping.Warnings, createsMissing);
                    await synchronizer.RunAsync(entities.FindAll(entity => HasCollection(entity, call)), call.CollectionOf)
                        .ConfigureAwait(false);
                }
            }
        }
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    // The other entities still get their indexes, which IndexMode.None would leave out too.
    private static bool HasCollection(EntityModel entity, CallContext call)
    {
        try
        {
            call.CollectionOf(entity.Document);
            return true;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            var name = entity.Type.Display();
            var message = $"The indexes of {name} were left out at start, as the function given to UseCollectionName failed outside a "
                + $"request with {error.GetType().Name}. Call IMongoTemplate.EnsureIndexesAsync<{name}> for each collection.";
            call.Mapping.Warnings.Warn(new(WarningKind.UnusableIndex, message, call.Mapping.Annotations.WithInherited(entity.Type)));
            return false;
        }
    }

    private async Task MigrateAsync(CancellationToken token)
    {
        var names = new MigrationNames();
        foreach (var registration in registrations.Where(one => one.Settings.Migrations.RunAtStart))
        {
            var services = root.CreateAsyncScope();
            await using (services.ConfigureAwait(false))
            {
                var scope = Open(registration, services.ServiceProvider, MigrationsForTenants);
                await MigrationRunner.RunAsync(scope, names, token).ConfigureAwait(false);
            }
        }
    }

    private DatabaseScope Open(Registration registration, IServiceProvider services, string adviceForTenants)
    {
        try
        {
            return connections.Scope(registration, services);
        }
        catch (Exception error) when (connections.SettingsOf(registration).Source.Select is not null)
        {
            throw new InvalidOperationException(adviceForTenants, error);
        }
    }
}
