using EphemeralMongo;

namespace LocalServer;

/// <summary>Which server the environment calls for.</summary>
internal abstract record ServerChoice
{
    public const string UriVariable = "MONGODB_URI", DownloadVariable = "MONGODB_DOWNLOAD", CacheVariable = "DOCUMENTDB_CACHE";

    public static ServerChoice Make(Func<string, string?> environment, bool onDebian)
    {
        if (environment(UriVariable) is { Length: > 0 } uri)
        {
            return new Running(uri);
        }
        if (environment(DownloadVariable) is { Length: > 0 } version)
        {
            return new Mongod(Folder: null, ParseVersion(version));
        }
        var program = OperatingSystem.IsWindows() ? "mongod.exe" : "mongod";
        var folder = (environment("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .FirstOrDefault(folder => File.Exists(Path.Combine(folder, program)));
        return folder is null && onDebian ? new DocumentDb() : new Mongod(folder, Enum.GetValues<MongoVersion>().Max());
    }

    private static MongoVersion ParseVersion(string text) =>
        Enum.GetNames<MongoVersion>().Contains($"V{text}")
            ? Enum.Parse<MongoVersion>($"V{text}")
            : throw new InvalidOperationException(
                $"{DownloadVariable} is '{text}', which is not a major version that can be downloaded. "
                + $"Set it to one of {string.Join(", ", Enum.GetValues<MongoVersion>().Cast<int>())}, or set {UriVariable}.");

    /// <summary>A server that someone else started.</summary>
    public sealed record Running(string Uri) : ServerChoice;

    /// <summary>DocumentDB from Debian's packages.</summary>
    public sealed record DocumentDb : ServerChoice;

    /// <summary>The <c>mongod</c> in a folder or, without one, a download of that version.</summary>
    public sealed record Mongod(string? Folder, MongoVersion Version) : ServerChoice
    {
        public string Origin => Folder is null ? "downloaded by EphemeralMongo" : $"started from {Folder}";

        public IMongoRunner Run()
        {
            // Transactions need a replica set.
            var options = new MongoRunnerOptions { Version = Version, UseSingleNodeReplicaSet = true };
            if (Folder is not null)
            {
                // The setter refuses null.
                options.BinaryDirectory = Folder;
            }
            return MongoRunner.Run(options);
        }
    }
}
