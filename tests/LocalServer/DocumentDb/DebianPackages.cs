namespace LocalServer.DocumentDb;

/// <summary>Unpacks DocumentDB and all it links to, from Debian's signed archive, into a cache folder. Installs nothing.</summary>
internal static class DebianPackages
{
    private const string Suite = "forky";
    private const string Package = "postgresql-18-documentdb";
    private const string Postgres = "usr/lib/postgresql/18";

    public static bool AreUsable => File.Exists("/usr/share/keyrings/debian-archive-keyring.gpg");

    /// <summary>Returns the folder that holds runnable <c>initdb</c> and <c>postgres</c>.</summary>
    public static string Unpack(string? cache)
    {
        // PostgreSQL refuses to run as root, and the user it runs as instead cannot enter root's home.
        cache ??= Environment.IsPrivilegedProcess
            ? "/var/cache"
            : Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.Create);
        var root = Path.Combine(cache, "mongo-repositories", Package);
        if (!Directory.Exists(root))
        {
            Console.Error.WriteLine($"Downloading {Package} (about 140 MB, once) into {root}");
            var staging = $"{root}.{Environment.ProcessId}";
            foreach (var archive in Download(Path.Combine(staging, "apt")))
            {
                Shell.Run("dpkg-deb", "--extract", archive, staging);
            }
            Directory.Delete(Path.Combine(staging, "apt"), recursive: true);
            MakeRunnable(staging, root);
            Directory.Move(staging, root);
        }
        return Path.Combine(root, Postgres, "bin");
    }

    private static string[] Download(string folder)
    {
        Directory.CreateDirectory(Path.Combine(folder, "lists", "partial"));
        Directory.CreateDirectory(Path.Combine(folder, "archives", "partial"));
        File.WriteAllText(Path.Combine(folder, "status"), "");
        File.WriteAllText(
            Path.Combine(folder, "sources.list"),
            $"deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] {ConfiguredMirror()} {Suite} main\n");
        string[] apt =
        [
            "apt-get", "-o", $"Dir::Etc::sourcelist={folder}/sources.list", "-o", "Dir::Etc::sourceparts=/dev/null",
            "-o", $"Dir::State::lists={folder}/lists", "-o", $"Dir::State::status={folder}/status",
            "-o", $"Dir::Cache={folder}", "-o", "Debug::NoLocking=true", "-o", $"APT::Sandbox::User={Environment.UserName}",
        ];
        Shell.Run([.. apt, "update"]);
        Shell.Run([.. apt, "install", "--download-only", "--no-install-recommends", "--yes", Package]);
        return Directory.GetFiles(Path.Combine(folder, "archives"), "*.deb");
    }

    private static string ConfiguredMirror() =>
        Directory.EnumerateFiles("/etc/apt", "*", new EnumerationOptions { RecurseSubdirectories = true })
            .Where(file => file.EndsWith(".list", StringComparison.Ordinal) || file.EndsWith(".sources", StringComparison.Ordinal))
            .SelectMany(File.ReadLines)
            .Where(line => !line.StartsWith('#'))
            .SelectMany(line => line.Split(' '))
            .FirstOrDefault(word => word.Contains("://", StringComparison.Ordinal) && word.TrimEnd('/').EndsWith("/debian", StringComparison.Ordinal))
        ?? throw new InvalidOperationException("apt has no Debian mirror configured. Set MONGODB_URI to a running MongoDB.");

    // The binaries need a newer C library than the host's, so each starts through the unpacked loader.
    private static void MakeRunnable(string staging, string root)
    {
        var libraries = $"{root}/usr/lib/x86_64-linux-gnu";
        foreach (var program in new[] { "initdb", "postgres" })
        {
            var staged = Path.Combine(staging, Postgres, "bin", program);
            var final = Path.Combine(root, Postgres, "bin", program);
            File.Move(staged, staged + ".elf");
            File.WriteAllText(staged, $"""
                #!/bin/sh
                export PROJ_DATA="{root}/usr/share/proj"
                exec "{libraries}/ld-linux-x86-64.so.2" --library-path "{libraries}:{root}/{Postgres}/lib" --argv0 "{final}" "{final}.elf" "$@"

                """);
            Shell.Run("chmod", "755", staged);
        }
        var extensions = Path.Combine(staging, "usr/share/postgresql/18/extension");
        File.Copy(Path.Combine(extensions, "postgis-3.control"), Path.Combine(extensions, "postgis.control"));
    }
}
