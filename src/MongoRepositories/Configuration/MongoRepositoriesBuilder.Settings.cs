using Microsoft.Extensions.Configuration;
using MongoRepositories.Configuration;

namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    // Kept as calls, so that the last one wins whenever the configuration is read.
    private readonly List<Action<HostSettings>> _hostCalls = [];

    /// <summary>Sets how long a command may take before it is logged as a warning. By default that is half a second.</summary>
    /// <param name="threshold">The time; <see cref="Timeout.InfiniteTimeSpan"/> for no warnings.</param>
    public MongoRepositoriesBuilder LogSlowQueries(TimeSpan threshold)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(
            threshold == Timeout.InfiniteTimeSpan ? default : threshold, TimeSpan.Zero, nameof(threshold));
        return Set(host => host.Logging = host.Logging with { SlowThreshold = threshold });
    }

    /// <summary>Puts the values of filters, updates and documents in the log, where by default there is only their shape.</summary>
    public MongoRepositoriesBuilder LogValues(bool enabled = true) =>
        Set(host => host.Logging = host.Logging with { ShowsValues = enabled });

    /// <summary>
    /// Takes the connection string from <c>ConnectionStrings</c>, and <c>IndexMode</c>, <c>SlowQueryMilliseconds</c> and <c>LogValues</c>
    /// from the section <c>MongoRepositories</c>, where they are set. The values are those that the configuration has when the host
    /// starts or the first repository is resolved, so a test's override wins. A later call on this builder wins over them.
    /// </summary>
    /// <param name="configuration">The application's configuration.</param>
    /// <param name="connectionName">The name under <c>ConnectionStrings</c>.</param>
    /// <param name="configure">Changes the client's settings.</param>
    public MongoRepositoriesBuilder UseConfiguration(
        IConfiguration configuration, string connectionName = "MongoDB", Action<MongoDB.Driver.MongoClientSettings>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(configuration);
        ArgumentException.ThrowIfNullOrEmpty(connectionName);
        return Set(host => host.Read(configuration, connectionName, configure));
    }

    /// <summary>The settings, with what the configuration says now.</summary>
    internal HostSettings ReadHostSettings()
    {
        var host = new HostSettings();
        _hostCalls.ForEach(call => call(host));
        return host;
    }

    private MongoRepositoriesBuilder Set(Action<HostSettings> call)
    {
        _hostCalls.Add(call);
        return this;
    }
}
