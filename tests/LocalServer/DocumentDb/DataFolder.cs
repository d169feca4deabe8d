namespace LocalServer.DocumentDb;

/// <summary>A server's temporary folder. It is locked while its owner lives, so a later start can tell which ones were abandoned.</summary>
internal sealed class DataFolder : IDisposable
{
    public const string Prefix = "local-server-", LockName = "owner.lock";

    // A folder younger than this may be about to be locked.
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(1);

    private readonly FileStream _lock;

    public DataFolder()
    {
        Path = Directory.CreateTempSubdirectory(Prefix).FullName;
        _lock = FileLock.Take($"{Path}/{LockName}");
    }

    public string Path { get; }

    public static void SweepAbandoned()
    {
        foreach (var folder in new DirectoryInfo(System.IO.Path.GetTempPath()).EnumerateDirectories(Prefix + "*"))
        {
            try
            {
                if (DateTime.UtcNow - folder.LastWriteTimeUtc > Grace)
                {
                    using var abandoned = FileLock.TryTake($"{folder.FullName}/{LockName}", FileMode.Open);
                    if (abandoned is not null)
                    {
                        folder.Delete(recursive: true);
                    }
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // It has no lock file and so is not ours, belongs to another user, or has just been swept by another start.
            }
        }
    }

    public void Dispose()
    {
        if (Directory.Exists(Path))
        {
            Directory.Delete(Path, recursive: true);
        }
        _lock.Dispose();
    }
}
