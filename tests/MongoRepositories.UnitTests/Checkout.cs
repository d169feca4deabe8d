namespace MongoRepositories.UnitTests;

/// <summary>For tests that read the source or the docs.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "MongoRepositories.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("These tests read the manual, so run them in a checkout.");
        }
        return folder.FullName;
    }
}
