using LocalServer.DocumentDb;

namespace LocalServer.Tests.Debian;

public sealed class DataFolderTests
{
    [Test]
    public void Only_a_folder_whose_owner_is_gone_is_swept()
    {
        using var inUse = new DataFolder();
        var (abandoned, starting) = (Unlocked(), Unlocked());
        var notOurs = Directory.CreateTempSubdirectory(DataFolder.Prefix).FullName;
        string[] old = [inUse.Path, notOurs, abandoned];
        Array.ForEach(old, folder => Directory.SetLastWriteTimeUtc(folder, DateTime.UtcNow.AddHours(-1)));

        DataFolder.SweepAbandoned();

        string[] left = [.. old.Append(starting).Where(Directory.Exists)];
        Assert.That(left, Is.EqualTo(new[] { inUse.Path, notOurs, starting }));
        Directory.Delete(notOurs);
        Directory.Delete(starting, recursive: true);
    }

    private static string Unlocked()
    {
        var folder = Directory.CreateTempSubdirectory(DataFolder.Prefix).FullName;
        File.WriteAllText($"{folder}/{DataFolder.LockName}", "");
        return folder;
    }
}
