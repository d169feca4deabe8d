namespace MongoRepositories.Testing;

/// <summary>A temporary folder for servers, which goes when this process does, together with the servers that use it.</summary>
internal sealed class DataFolder : IDisposable
{
    private const string Prefix = "mongo-test-server-", LockName = "owner.lock", DataName = "data";

    private readonly FileStream? _ownership;
    private readonly Watchdog? _watchdog;

    public DataFolder()
    {
        DeleteAbandoned();
        Root = Directory.CreateTempSubdirectory(Prefix).FullName;
        _ownership = FileLock.TryTake(Path.Combine(Root, LockName));
        Directory.CreateDirectory(Path.Combine(Root, DataName));

        // On Windows, EphemeralMongo puts servers in a job that ends with this process, and the next start deletes their data.
        _watchdog = OperatingSystem.IsWindows() ? null : new Watchdog(Root);
    }

    public string Root { get; }

    public static void TryDelete(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is gone already, or still in use. A later start tries again.
        }
    }

    /// <summary>Makes the folder for one server's data.</summary>
    public string CreateDataPath(string server) => Directory.CreateDirectory(Path.Combine(Root, DataName, server)).FullName;

    /// <summary>Where a server must write its process id, for the watchdog to find it.</summary>
    public string PidFile(string server) => Path.Combine(Root, $"{server}.pid");

    /// <summary>Call it after stopping the servers.</summary>
    public void Dispose()
    {
        _ownership?.Dispose();
        TryDelete(Root);
        _watchdog?.Dispose();
    }

    // After a power cut, or wherever the watchdog died with its owner.
    private static void DeleteAbandoned()
    {
        foreach (var folder in Directory.GetDirectories(Path.GetTempPath(), $"{Prefix}*").Where(IsAbandoned))
        {
            TryDelete(folder);
        }
    }

    private static bool IsAbandoned(string folder)
    {
        var lockFile = Path.Combine(folder, LockName);

        // An owner takes the lock before it makes the data folder, so without that folder it may be just starting.
        if (!Directory.Exists(Path.Combine(folder, DataName)) || !File.Exists(lockFile))
        {
            return false;
        }
        try
        {
            using var ownership = FileLock.TryTake(lockFile);
            return ownership is not null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
