using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Configuration;

/// <summary>
/// Checks that each registered database answers, and lets this client in. A report may be public, so it names no host and quotes no
/// driver message.
/// </summary>
internal sealed class DatabaseHealthCheck(IServiceProvider services) : IHealthCheck
{
    // A ping needs no login. These need one, but no particular role, and their filters keep the answers empty.
    private const string NeedsAnyRole = "{ listCollections: 1, nameOnly: true, authorizedCollections: true, filter: { name: '-' } }";
    private const string NeedsLogin = "{ listDatabases: 1, nameOnly: true, authorizedDatabases: true, filter: { name: '-' } }";

    public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        if (services.GetService<Connections>() is not { } connections)
        {
            return new(context.Registration.FailureStatus, "There is no database to check. Call AddMongoRepositories on the services.");
        }

        try
        {
            var checks = services.GetServices<Registration>().Select(one => CheckAsync(one, connections, cancellationToken));
            await Task.WhenAll(checks).WaitAsync(cancellationToken).ConfigureAwait(false);
            return HealthCheckResult.Healthy();
        }
        catch (Exception error) when (DriverErrors.IsFromDriver(error))
        {
            return new(context.Registration.FailureStatus, Describe(error), error);
        }
    }

    private static string Describe(Exception error)
    {
        var code = DriverErrors.CodeOf(error);
        return code == ServerCodes.Unauthorized
            ? "The database refused access. Put credentials in the connection string, and grant that user a role on the database."
            : Outages.Explain(error, code) is { IsTransient: false } lasting ? $"The database cannot be used: {lasting.Cause}."
            : "The database did not answer a ping.";
    }

    private async Task CheckAsync(Registration registration, Connections connections, CancellationToken token)
    {
        // A probe belongs to no tenant, so with a database for each, their server is asked.
        var asksServer = connections.SettingsOf(registration).Source is { Select: not null, ConnectionString: not null };
        var database = asksServer
            ? connections.OwnClient(registration).GetDatabase("admin")
            : connections.Scope(registration, services).Database;
        var preference = database.Settings.ReadPreference;
        await database.RunCommandAsync<BsonDocument>(new BsonDocument("ping", 1), preference, token).ConfigureAwait(false);
        await database.RunCommandAsync<BsonDocument>(asksServer ? NeedsLogin : NeedsAnyRole, preference, token).ConfigureAwait(false);
    }
}
