namespace LocalServer.DocumentDb;

/// <summary>Unpacks DocumentDB and all it links to, from Debian's signed archive, for this machine's processor. Installs nothing.</summary>
internal static class DebianPackages
{
    // The first release of Debian that has DocumentDB.
    private const string Suite = "forky";
    private const string Advice = $"Set {ServerChoice.UriVariable} to a running MongoDB, or put mongod on PATH.";

    public static bool AreUsable => File.Exists("/etc/os-release") && File.ReadLines("/etc/os-release").Contains("ID=debian");

    /// <summary>Fills <paramref name="root"/> and returns the name of the DocumentDB package.</summary>
    public static string Unpack(string root)
    {
        Console.Error.WriteLine($"Downloading DocumentDB (about 140 MB, once) into {Path.GetDirectoryName(root)}");
        var downloads = Path.Combine(root, "apt");
        var options = PrivateApt(downloads);
        Shell.Run(["apt-get", .. options, "update", "--error-on=any"]);
        var found = Shell.Run(["apt-cache", .. options, "search", "--names-only", PackageCache.PackagePattern]);
        var package = PackageCache.Newest(found.Split('\n').Select(line => line.Split(' ')[0]))
            ?? throw new InvalidOperationException($"Debian {Suite} has no DocumentDB package for this processor. {Advice}");
        Shell.Run(["apt-get", .. options, "install", "--download-only", "--no-install-recommends", "--yes", package]);
        foreach (var archive in Directory.GetFiles(Path.Combine(downloads, "archives"), "*.deb"))
        {
            Shell.Run("dpkg-deb", "--extract", archive, root);
        }
        Directory.Delete(downloads, recursive: true);
        MakeRunnable(root, package);
        return package;
    }

    /// <summary>Picks Debian's own archive from the lines of apt's source lists.</summary>
    public static string Mirror(IEnumerable<string> sourceLines) =>
        sourceLines
            .Where(line => !line.TrimStart().StartsWith('#'))
            .SelectMany(line => line.Split(' ', '\t'))
            .Select(word => word.TrimEnd('/'))
            .Where(word => word.Contains("://", StringComparison.Ordinal) && word.EndsWith("/debian", StringComparison.Ordinal))
            // Vendors' archives end in /debian too, but further down their hosts.
            .MinBy(address => address.Count(character => character == '/'))
        ?? throw new InvalidOperationException($"apt has no Debian mirror configured. {Advice}");

    /// <summary>The binaries need a newer C library than the host's, so each is made to start through the unpacked loader.</summary>
    public static void MakeRunnable(string root, string package)
    {
        var version = PackageCache.PostgresVersion(package);
        // The names of both the loader and its folder depend on the processor.
        var loader = Directory.EnumerateDirectories($"{root}/usr/lib", "*-linux-gnu")
            .SelectMany(folder => Directory.EnumerateFiles(folder, "ld-linux-*.so.*"))
            .Select(file => Path.GetRelativePath(root, file))
            .Single();
        foreach (var name in (string[])["initdb", "postgres"])
        {
            var program = Path.Combine(PackageCache.BinariesIn(root, package), name);
            File.Move(program, program + ".elf");
            File.WriteAllText(program, $$"""
                #!/bin/sh
                root="${0%/usr/lib/postgresql/*}"
                libraries="$root/{{Path.GetDirectoryName(loader)}}:$root/usr/lib/postgresql/{{version}}/lib"
                export PROJ_DATA="$root/usr/share/proj"
                exec "$root/{{loader}}" --library-path "$libraries" --argv0 "$0" "$0.elf" "$@"

                """);
            Shell.Run("chmod", "755", program);
        }
        // An installation would link this name through update-alternatives.
        var extensions = $"{root}/usr/share/postgresql/{version}/extension";
        File.Copy(Directory.GetFiles(extensions, "postgis-*.control").Single(), $"{extensions}/postgis.control");
    }

    // With sources, lists and an empty status of its own, apt fetches every dependency and leaves the host's state alone.
    private static string[] PrivateApt(string folder)
    {
        var sourceLines = Directory.EnumerateFiles("/etc/apt", "*", new EnumerationOptions { RecurseSubdirectories = true })
            .Where(file => Path.GetExtension(file) is ".list" or ".sources")
            .SelectMany(File.ReadLines);
        Directory.CreateDirectory(Path.Combine(folder, "lists", "partial"));
        Directory.CreateDirectory(Path.Combine(folder, "archives", "partial"));
        File.WriteAllText(Path.Combine(folder, "status"), "");
        File.WriteAllText(
            Path.Combine(folder, "sources.list"),
            $"deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] {Mirror(sourceLines)} {Suite} main\n");
        return
        [
            "-o", $"Dir::Etc::sourcelist={folder}/sources.list", "-o", "Dir::Etc::sourceparts=/dev/null",
            "-o", $"Dir::State::lists={folder}/lists", "-o", $"Dir::State::status={folder}/status",
            "-o", $"Dir::Cache={folder}", "-o", "Debug::NoLocking=true", "-o", $"APT::Sandbox::User={Environment.UserName}",
            "-o", "Acquire::Retries=3",
        ];
    }
}
