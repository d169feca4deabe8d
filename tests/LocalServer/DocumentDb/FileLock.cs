namespace LocalServer.DocumentDb;

/// <summary>Locks between processes. The system lets go of one when its holder dies, however it dies.</summary>
internal static class FileLock
{
    private const int WouldBlock = 11;

    /// <summary>Returns null while another holds the lock.</summary>
    public static FileStream? TryTake(string path, FileMode mode)
    {
        try
        {
            return new FileStream(path, mode, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (error.HResult == WouldBlock)
        {
            return null;
        }
    }

    public static FileStream Take(string path)
    {
        for (; ; Thread.Sleep(100))
        {
            if (TryTake(path, FileMode.OpenOrCreate) is { } taken)
            {
                return taken;
            }
        }
    }
}
