using System.Text.RegularExpressions;
using EphemeralMongo;

namespace MongoRepositories.Testing;

/// <summary>The version to install, and whether someone asked for it.</summary>
internal sealed partial record WantedVersion(string Number, bool IsRequired)
{
    private const string Default = "8.0";

    /// <summary>What EphemeralMongo calls this version. It downloads only the newest release of a major version.</summary>
    public MongoVersion? Download => Number switch
    {
        "6" or "6.0" => MongoVersion.V6,
        "7" or "7.0" => MongoVersion.V7,
        "8" or "8.0" => MongoVersion.V8,
        _ => null,
    };

    [GeneratedRegex(@"^[0-9]+(\.[0-9]+){0,2}\z")]
    private static partial Regex Form { get; }

    public static WantedVersion From(MongoTestServerOptions options, Machine machine)
    {
        if (options.Version is { } option)
        {
            return Form.IsMatch(option)
                ? new(option, IsRequired: true)
                : throw new ArgumentException(Malformed("MongoTestServerOptions.Version", option), nameof(options));
        }
        if (machine.Variable(Machine.VersionVariable) is { } variable)
        {
            return Form.IsMatch(variable)
                ? new(variable, IsRequired: true)
                : throw new InvalidOperationException(Malformed(Machine.VersionVariable, variable));
        }
        return new(Default, IsRequired: false);
    }

    public bool Accepts(string version) => !IsRequired || $"{version}.".StartsWith($"{Number}.", StringComparison.Ordinal);

    private static string Malformed(string setting, string value) =>
        $"{setting} is '{value}', which is not a version of MongoDB. Give one such as 7.0 or 8.0.23.";
}
