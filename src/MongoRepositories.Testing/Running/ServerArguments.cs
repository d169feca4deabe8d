namespace MongoRepositories.Testing;

/// <summary>The command-line arguments that make a server fit for tests.</summary>
internal static class ServerArguments
{
    /// <summary>Without it, the storage engine takes up to half the machine's memory.</summary>
    public static IEnumerable<string> SmallCache => ["--wiredTigerCacheSizeGB", "0.5"];

    public static IEnumerable<string> TestCommands => ["--setParameter", "enableTestCommands=1"];

    /// <summary>A socket file would outlive a killed server.</summary>
    public static IEnumerable<string> NoSocketFile => OperatingSystem.IsWindows() ? [] : ["--nounixsocket"];
}
