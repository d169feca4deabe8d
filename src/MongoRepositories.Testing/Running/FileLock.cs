namespace MongoRepositories.Testing;

/// <summary>A lock among processes, which the system frees when its holder dies.</summary>
internal static class FileLock
{
    // How "someone else has it" is reported on Linux, macOS and Windows.
    private static readonly int[] TakenCodes = [11, 35, unchecked((int)0x80070020)];

    /// <summary>The open file, which holds the lock until it is disposed, or null if the lock is taken.</summary>
    public static FileStream? TryTake(string path)
    {
        try
        {
            return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (TakenCodes.Contains(error.HResult))
        {
            return null;
        }
    }
}
