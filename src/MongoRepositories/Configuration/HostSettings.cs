using System.Globalization;
using Microsoft.Extensions.Configuration;
using MongoDB.Driver;
using MongoRepositories.Errors;

namespace MongoRepositories.Configuration;

/// <summary>The settings that configuration can give. Each container reads its own, once the host's configuration is complete.</summary>
internal sealed class HostSettings
{
    private readonly List<string> _wrongSettings = [];

    public DatabaseSource Source { get; } = new();

    public IndexMode IndexMode { get; set; }

    public LogSettings Logging { get; set; } = LogSettings.Default;

    public IEnumerable<string> Problems => _wrongSettings.Prepend(Source.Problem()).OfType<string>();

    /// <summary>Whether a later source of configuration could still correct all the problems. None can take a key away.</summary>
    public bool MayBeCorrected => MayGainSources && !HasUnknownKey;

    private bool MayGainSources { get; set; }

    private bool HasUnknownKey { get; set; }

    public void Read(IConfiguration configuration, string connectionName, Action<MongoClientSettings>? configure)
    {
        // A host's ConfigurationManager gains sources until the host is built. A section does not show what it belongs to.
        MayGainSources |= configuration is IConfigurationBuilder or not IConfigurationRoot;
        var connectionString = configuration.GetConnectionString(connectionName);
        Source.Connect(string.IsNullOrEmpty(connectionString) ? null : connectionString, configure, connectionName);
        foreach (var setting in configuration.GetSection("MongoRepositories").GetChildren())
        {
            if (!TryApply(setting.Key, setting.Value?.Trim() ?? ""))
            {
                _wrongSettings.Add($"The setting {Wording.Quote(setting.Path)} is unknown, or has a wrong value. The settings are "
                    + "IndexMode (Create, Verify or None), SlowQueryMilliseconds (a whole number, or -1 for never) "
                    + "and LogValues (true or false).");
            }
        }
    }

    private bool TryApply(string key, string value)
    {
        switch (key.ToUpperInvariant())
        {
            case "INDEXMODE" when value.All(char.IsAsciiLetter) && Enum.TryParse(value, ignoreCase: true, out IndexMode mode):
                IndexMode = mode;
                return true;
            case "SLOWQUERYMILLISECONDS" when int.TryParse(value, CultureInfo.InvariantCulture, out var milliseconds) && milliseconds >= -1:
                Logging = Logging with { SlowThreshold = TimeSpan.FromMilliseconds(milliseconds) };
                return true;
            case "LOGVALUES" when bool.TryParse(value, out var enabled):
                Logging = Logging with { ShowsValues = enabled };
                return true;
            case "INDEXMODE" or "SLOWQUERYMILLISECONDS" or "LOGVALUES":
                return false;
            default:
                HasUnknownKey = true;
                return false;
        }
    }
}
