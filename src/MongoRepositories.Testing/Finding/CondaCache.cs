namespace MongoRepositories.Testing;

/// <summary>One version of conda-forge's MongoDB, installed once for all processes of this user.</summary>
internal sealed class CondaCache(Machine machine, string version)
{
    private static readonly string[] Installers = ["micromamba", "mamba", "conda"];
    private static readonly TimeSpan LockInterval = TimeSpan.FromMilliseconds(100);

    private readonly string _root = Path.Combine(machine.CacheFolder, $"mongodb-{version}");

    // Names the finished installation. A conda environment cannot be moved into place, so this file is written last instead.
    private string Marker => Path.Combine(_root, "installed");

    /// <summary>The folder of programs, or null after adding the reasons to <paramref name="failures"/>.</summary>
    public async Task<string?> GetAsync(List<string> failures, CancellationToken token)
    {
        try
        {
            return FindInstalled() ?? await InstallOnceAsync(failures, token).ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            failures.Add($"The cache {_root} cannot be used; set {Machine.CacheVariable} to another folder. {error.Message}");
            return null;
        }
    }

    private static string? ProgramsIn(string environment)
    {
        var folder = OperatingSystem.IsWindows() ? Path.Combine(environment, "Library", "bin") : Path.Combine(environment, "bin");
        return File.Exists(Machine.Executable(folder, "mongod")) ? folder : null;
    }

    private string? FindInstalled() => File.Exists(Marker) ? ProgramsIn(Path.Combine(_root, File.ReadAllText(Marker))) : null;

    private async Task<string?> InstallOnceAsync(List<string> failures, CancellationToken token)
    {
        var installers = Installers.SelectMany(name => machine.FindOnPath(name).Take(1)).ToList();
        if (installers.Count == 0)
        {
            failures.Add("None of micromamba, mamba and conda is on PATH.");
            return null;
        }

        Directory.CreateDirectory(_root);
        using var turn = await WaitForTurnAsync(token).ConfigureAwait(false);
        var programs = FindInstalled();
        foreach (var installer in installers)
        {
            programs ??= await InstallAsync(installer, failures, token).ConfigureAwait(false);
        }
        return programs;
    }

    private async Task<FileStream> WaitForTurnAsync(CancellationToken token)
    {
        while (true)
        {
            if (FileLock.TryTake(Path.Combine(_root, "lock")) is { } turn)
            {
                return turn;
            }
            await Task.Delay(LockInterval, token).ConfigureAwait(false);
        }
    }

    private async Task<string?> InstallAsync(string installer, List<string> failures, CancellationToken token)
    {
        foreach (var unfinished in Directory.GetDirectories(_root))
        {
            DataFolder.TryDelete(unfinished);
        }

        // Each attempt has its own folder, since the installer of a killed process may still be writing to the last one.
        var name = Guid.NewGuid().ToString("N")[..8];
        var environment = Path.Combine(_root, name);
        var package = $"mongodb={version}";
        string[] arguments =
            ["create", "--yes", "--quiet", "--prefix", environment, "--override-channels", "--channel", "conda-forge", package];
        var result = await CommandResult.RunAsync(installer, arguments, token).ConfigureAwait(false);
        if (!result.Succeeded || ProgramsIn(environment) is not { } programs)
        {
            failures.Add($"{installer} did not install {package} from conda-forge: {result.LastWords}");
            return null;
        }

        var draft = $"{Marker}.new";
        await File.WriteAllTextAsync(draft, name, CancellationToken.None).ConfigureAwait(false);
        File.Move(draft, Marker, overwrite: true);
        return programs;
    }
}
