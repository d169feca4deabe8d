using System.Globalization;
using Microsoft.Extensions.Configuration;
using MongoRepositories.Errors;

namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    internal LogSettings Logging { get; private set; } = LogSettings.Default;

    /// <summary>What is wrong with the configuration that was read.</summary>
    internal List<string> Problems { get; } = [];

    /// <summary>Sets how long a command may take before it is logged as a warning. By default that is half a second.</summary>
    /// <param name="threshold">The time; <see cref="Timeout.InfiniteTimeSpan"/> for no warnings.</param>
    public MongoRepositoriesBuilder LogSlowQueries(TimeSpan threshold)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(
            threshold == Timeout.InfiniteTimeSpan ? default : threshold, TimeSpan.Zero, nameof(threshold));
        Logging = Logging with { SlowThreshold = threshold };
        return this;
    }

    /// <summary>Puts the values of filters, updates and documents in the log, where by default there is only their shape.</summary>
    public MongoRepositoriesBuilder LogValues(bool enabled = true)
    {
        Logging = Logging with { ShowsValues = enabled };
        return this;
    }

    /// <summary>
    /// Takes the connection string from <c>ConnectionStrings</c>, and <c>IndexMode</c>, <c>SlowQueryMilliseconds</c> and <c>LogValues</c>
    /// from the section <c>MongoRepositories</c>, where they are set. They are read once, now.
    /// </summary>
    /// <param name="configuration">The application's configuration.</param>
    /// <param name="connectionName">The name under <c>ConnectionStrings</c>.</param>
    /// <param name="configure">Changes the client's settings.</param>
    public MongoRepositoriesBuilder UseConfiguration(
        IConfiguration configuration, string connectionName = "MongoDB", Action<MongoDB.Driver.MongoClientSettings>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(configuration);
        ArgumentException.ThrowIfNullOrEmpty(connectionName);
        if (configuration.GetConnectionString(connectionName) is { Length: > 0 } connectionString)
        {
            UseConnectionString(connectionString, configure);
        }
        else
        {
            Problems.Add($"The configuration has no ConnectionStrings:{connectionName}. Set it to the like of mongodb://host/shop, "
                + $"in appsettings.json or as the environment variable ConnectionStrings__{connectionName}.");
        }

        var settings = configuration.GetSection("MongoRepositories").GetChildren();
        foreach (var setting in settings.Where(one => !Apply(one.Key, one.Value?.Trim() ?? "")))
        {
            Problems.Add($"The setting {Wording.Quote(setting.Path)} is unknown, or has a wrong value. The settings are "
                + "IndexMode (Create, Verify or None), SlowQueryMilliseconds (a whole number, or -1 for never) "
                + "and LogValues (true or false).");
        }

        return this;
    }

    private bool Apply(string key, string value) => key.ToUpperInvariant() switch
    {
        "INDEXMODE" when value.All(char.IsAsciiLetter) && Enum.TryParse(value, ignoreCase: true, out IndexMode mode) => UseIndexMode(mode),
        "SLOWQUERYMILLISECONDS" when int.TryParse(value, CultureInfo.InvariantCulture, out var milliseconds) && milliseconds >= -1 =>
            LogSlowQueries(TimeSpan.FromMilliseconds(milliseconds)),
        "LOGVALUES" when bool.TryParse(value, out var enabled) => LogValues(enabled),
        _ => null,
    } is not null;
}
