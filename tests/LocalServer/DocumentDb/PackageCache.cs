using System.Globalization;
using System.Text.RegularExpressions;

namespace LocalServer.DocumentDb;

/// <summary>The folder that keeps DocumentDB between runs, under the name of its package.</summary>
internal static partial class PackageCache
{
    public const string PackagePattern = "^postgresql-([0-9]+)-documentdb$";

    // PostgreSQL refuses to run as root, and the user it runs as instead cannot enter root's home.
    public static string DefaultFolder => Path.Combine(
        Environment.IsPrivilegedProcess
            ? "/var/cache"
            : Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.Create),
        "mongo-repositories");

    /// <summary>Returns the folder that holds runnable <c>initdb</c> and <c>postgres</c>.</summary>
    /// <param name="folder">The cache.</param>
    /// <param name="unpack">Fills the folder it is given and returns the package's name. Called only if the cache is empty.</param>
    public static string Binaries(string folder, Func<string, string> unpack)
    {
        folder = Directory.CreateDirectory(folder).FullName;
        var package = Cached(folder) ?? Fill(folder, unpack);
        return BinariesIn(Path.Combine(folder, package), package);
    }

    public static string BinariesIn(string root, string package) => $"{root}/usr/lib/postgresql/{PostgresVersion(package)}/bin";

    /// <summary>Of those names that are DocumentDB packages, the one for the newest PostgreSQL.</summary>
    public static string? Newest(IEnumerable<string> names) => names.Where(name => PackageName().IsMatch(name)).MaxBy(PostgresVersion);

    public static int PostgresVersion(string package) =>
        int.Parse(PackageName().Match(package).Groups[1].Value, CultureInfo.InvariantCulture);

    private static string? Cached(string folder) => Newest(new DirectoryInfo(folder).EnumerateDirectories().Select(child => child.Name));

    private static string Fill(string folder, Func<string, string> unpack)
    {
        using var turn = FileLock.Take(Path.Combine(folder, "lock"));
        if (Cached(folder) is { } filledMeanwhile)
        {
            return filledMeanwhile;
        }
        var staging = Path.Combine(folder, "staging");
        if (Directory.Exists(staging))
        {
            Directory.Delete(staging, recursive: true);
        }
        var package = unpack(Directory.CreateDirectory(staging).FullName);
        // The rename is atomic, so a folder with the package's name is always whole.
        Directory.Move(staging, Path.Combine(folder, package));
        return package;
    }

    [GeneratedRegex(PackagePattern)]
    private static partial Regex PackageName();
}
