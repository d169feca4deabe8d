using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Configuration;

/// <summary>Pings each registered database. A report may be public, so it names no host and quotes no driver message.</summary>
internal sealed class DatabaseHealthCheck(IServiceProvider services) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        if (services.GetService<Connections>() is not { } connections)
        {
            return new(context.Registration.FailureStatus, "There is no database to check. Call AddMongoRepositories on the services.");
        }

        try
        {
            var pings = services.GetServices<Registration>().Select(one => PingAsync(DatabaseOf(one, connections), cancellationToken));
            await Task.WhenAll(pings).WaitAsync(cancellationToken).ConfigureAwait(false);
            return HealthCheckResult.Healthy();
        }
        catch (Exception error) when (DriverErrors.IsFromDriver(error))
        {
            return new(context.Registration.FailureStatus, "The database did not answer a ping.", error);
        }
    }

    private static Task<BsonDocument> PingAsync(IMongoDatabase database, CancellationToken token) =>
        database.RunCommandAsync<BsonDocument>(new BsonDocument("ping", 1), database.Settings.ReadPreference, token);

    // A probe belongs to no tenant, so with a database for each, their server is asked.
    private IMongoDatabase DatabaseOf(Registration registration, Connections connections) =>
        registration.Settings.Source is { Select: not null, ConnectionString: not null }
            ? connections.OwnClient(registration).GetDatabase("admin")
            : connections.Scope(registration, services).Database;
}
