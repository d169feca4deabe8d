using EphemeralMongo;

namespace MongoRepositories.Testing;

/// <summary>What the choice of a server depends on. Tests supply their own.</summary>
/// <param name="ReadVariable">Reads an environment variable.</param>
/// <param name="DownloadAndRun">Starts a server whose options name no folder of programs.</param>
internal sealed record Machine(
    Func<string, string?> ReadVariable, Func<MongoRunnerOptions, CancellationToken, Task<IMongoRunner>> DownloadAndRun)
{
    public const string UriVariable = "MONGODB_URI", VersionVariable = "MONGODB_VERSION", CacheVariable = "MONGODB_TEST_CACHE";

    public static Machine Current { get; } = new(Environment.GetEnvironmentVariable, MongoRunner.RunAsync);

    public string CacheFolder => Path.GetFullPath(Variable(CacheVariable) ?? Path.Combine(UserCache, "mongo-repositories"));

    // On macOS the folder for application data has a space in its name, which conda's packages do not all survive.
    private string UserCache => OperatingSystem.IsWindows()
        ? Folder(Environment.SpecialFolder.LocalApplicationData)
        : Variable("XDG_CACHE_HOME") ?? Path.Combine(Folder(Environment.SpecialFolder.UserProfile), ".cache");

    public static string Executable(string folder, string program) =>
        Path.Combine(folder, OperatingSystem.IsWindows() ? $"{program}.exe" : program);

    /// <summary>A variable's value. A blank one counts as unset, since that is how build servers pass a missing value.</summary>
    public string? Variable(string name)
    {
        var value = ReadVariable(name);
        return string.IsNullOrWhiteSpace(value) ? null : value.Trim();
    }

    /// <summary>The files on PATH that have this program's name, in PATH's order.</summary>
    public IEnumerable<string> FindOnPath(string program)
    {
        string[] extensions = OperatingSystem.IsWindows() ? [".exe", ".bat"] : [""];
        return (Variable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(folder => extensions.Select(extension => Path.Combine(folder.Trim('"'), program + extension)))
            .Where(File.Exists)
            .Select(Path.GetFullPath)
            .Distinct();
    }

    private static string Folder(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);
}
