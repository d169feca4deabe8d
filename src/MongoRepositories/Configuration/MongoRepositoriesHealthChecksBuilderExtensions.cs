using Microsoft.Extensions.Diagnostics.HealthChecks;
using MongoRepositories.Configuration;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Registers the health check.</summary>
public static class MongoRepositoriesHealthChecksBuilderExtensions
{
    /// <summary>Adds a check that pings the database of every <c>AddMongoRepositories</c> call.</summary>
    /// <param name="builder">What <c>AddHealthChecks</c> returns.</param>
    /// <param name="name">The check's name.</param>
    /// <param name="failureStatus">What a failure reports; by default, unhealthy.</param>
    /// <param name="tags">For choosing among checks.</param>
    /// <param name="timeout">How long to wait for the answers; by default, 5 seconds.</param>
    public static IHealthChecksBuilder AddMongoRepositories(
        this IHealthChecksBuilder builder,
        string name = "mongodb",
        HealthStatus? failureStatus = null,
        IEnumerable<string>? tags = null,
        TimeSpan? timeout = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.Add(
            new(name, services => new DatabaseHealthCheck(services), failureStatus, tags, timeout ?? TimeSpan.FromSeconds(5)));
    }
}
