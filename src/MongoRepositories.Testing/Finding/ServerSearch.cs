using System.Text.RegularExpressions;
using EphemeralMongo;

namespace MongoRepositories.Testing;

/// <summary>A folder that holds <c>mongod</c>, and how a description names its source.</summary>
internal sealed record ServerPrograms(string Folder, string Origin);

/// <summary>Tries each source of a server in turn, and remembers why it passed over each.</summary>
internal sealed partial class ServerSearch(Machine machine, MongoTestServerOptions options)
{
    private readonly WantedVersion _version = WantedVersion.From(options, machine);
    private readonly List<string> _failures = [];

    [GeneratedRegex(@"db version v(?<number>[0-9]+(\.[0-9]+)*)")]
    private static partial Regex VersionLine { get; }

    public async Task<OneNodeServer> StartAsync(CancellationToken token)
    {
        _failures.Add($"{Machine.UriVariable} is not set.");
        var programs = await FindProgramsAsync(token).ConfigureAwait(false);
        return programs is null
            ? await DownloadAsync(token).ConfigureAwait(false)
            : await RunAsync(programs, token).ConfigureAwait(false);
    }

    /// <summary>The programs on PATH, or else conda-forge's.</summary>
    public async Task<ServerPrograms?> FindProgramsAsync(CancellationToken token)
    {
        if (await FindOnPathAsync(token).ConfigureAwait(false) is { } onPath)
        {
            return new(onPath, $"from {onPath}");
        }
        var installed = await new CondaCache(machine, _version.Number).GetAsync(_failures, token).ConfigureAwait(false);
        return installed is null ? null : new(installed, "from conda-forge");
    }

    public InvalidOperationException Failure(Exception? cause = null)
    {
        string[] lines =
        [
            $"MongoTestServer could not start MongoDB {_version.Number}. It tried, in order:",
            .. _failures.Select(failure => $"- {failure}"),
            $"Install micromamba or MongoDB {_version.Number} and put it on PATH, or set {Machine.UriVariable} to a running server.",
        ];
        return new(string.Join(Environment.NewLine, lines), cause);
    }

    private async Task<string?> FindOnPathAsync(CancellationToken token)
    {
        var candidates = machine.FindOnPath("mongod").ToList();
        if (candidates.Count == 0)
        {
            _failures.Add("There is no mongod on PATH.");
        }
        foreach (var mongod in candidates)
        {
            var result = await CommandResult.RunAsync(mongod, ["--version"], token).ConfigureAwait(false);
            var number = VersionLine.Match(result.Output).Groups["number"];
            if (number.Success && _version.Accepts(number.Value))
            {
                return Path.GetDirectoryName(mongod);
            }
            _failures.Add(number.Success ? $"{mongod} is version {number.Value}." : $"{mongod} does not run: {result.LastWords}");
        }
        return null;
    }

    // A program that is there but does not start is a fault to report. Another server in its place would hide it.
    private async Task<OneNodeServer> RunAsync(ServerPrograms programs, CancellationToken token)
    {
        try
        {
            var runner = new MongoRunnerOptions { BinaryDirectory = programs.Folder };
            return await OneNodeServer.StartAsync(MongoRunner.RunAsync, runner, options, programs.Origin, token).ConfigureAwait(false);
        }
        catch (Exception error) when (!token.IsCancellationRequested)
        {
            _failures.Add($"The mongod in {programs.Folder} did not start: {error.Message}");
            throw Failure(error);
        }
    }

    private async Task<OneNodeServer> DownloadAsync(CancellationToken token)
    {
        if (_version.Download is not { } major)
        {
            _failures.Add("EphemeralMongo downloads only the newest release of MongoDB 6, 7 or 8.");
            throw Failure();
        }

        OneNodeServer server;
        try
        {
            var runner = new MongoRunnerOptions { Version = major };
            server = await OneNodeServer.StartAsync(machine.DownloadAndRun, runner, options, "downloaded by EphemeralMongo", token)
                .ConfigureAwait(false);
        }
        catch (Exception error) when (!token.IsCancellationRequested)
        {
            _failures.Add($"EphemeralMongo could not download and start it: {error.Message}");
            throw Failure(error);
        }

        if (!_version.Accepts(server.Version))
        {
            server.Dispose();
            _failures.Add($"EphemeralMongo's download is version {server.Version}.");
            throw Failure();
        }
        return server;
    }
}
