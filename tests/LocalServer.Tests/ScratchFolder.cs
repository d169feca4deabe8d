namespace LocalServer.Tests;

internal sealed class ScratchFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("scratch-").FullName;

    public string Write(string relativePath, string text = "")
    {
        var file = new FileInfo(System.IO.Path.Combine(Path, relativePath));
        file.Directory.Create();
        File.WriteAllText(file.FullName, text);
        return file.FullName;
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
