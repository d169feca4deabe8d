using System.Diagnostics;
using TestWorker;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>A job of tests/TestWorker, running in another process.</summary>
public sealed class WorkerProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly Process _process;

    private WorkerProcess(Process process) => _process = process;

    public static WorkerProcess Start<TJob>(params string[] arguments)
        where TJob : IJob, new()
    {
        var start = new ProcessStartInfo("dotnet", [typeof(TJob).Assembly.Location, typeof(TJob).FullName, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        return new(Process.Start(start));
    }

    /// <summary>The next line that the job prints, or null if it has ended.</summary>
    public Task<string> ReadLineAsync() => _process.StandardOutput.ReadLineAsync().WaitAsync(Patience);

    /// <summary>Ends the process at once, as a crash would.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }
}
