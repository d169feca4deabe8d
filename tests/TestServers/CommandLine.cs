using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace TestServers;

/// <summary>The entry point. It is not called Program, so that a project that references this one keeps that name to itself.</summary>
internal static class CommandLine
{
    private const int Failed = 1, Misused = 2, CommandNotFound = 127, Interrupted = 130;

    private static async Task<int> Main(string[] args)
    {
        if (Request.Parse(args) is not { } request)
        {
            Console.Error.WriteLine(Request.Usage);
            return Misused;
        }

        using var stop = new CancellationTokenSource();
        using var interrupt = CancelOn(PosixSignal.SIGINT, stop);
        using var terminate = CancelOn(PosixSignal.SIGTERM, stop);
        try
        {
            using var cluster = await TestCluster.StartAsync(request.Topology, request.Version, stop.Token);
            Console.Error.WriteLine($"Server: {cluster.Description}");
            if (request.Command.Length > 0)
            {
                return await RunAsync(request, cluster, stop.Token);
            }
            Console.WriteLine(cluster.ConnectionString);
            await Task.Delay(Timeout.Infinite, stop.Token);
            return 0;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return Interrupted;
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or Win32Exception)
        {
            Console.Error.WriteLine(error.Message);
            return error is Win32Exception ? CommandNotFound : Failed;
        }
    }

    private static async Task<int> RunAsync(Request request, TestCluster cluster, CancellationToken token)
    {
        using var child = new Process { StartInfo = new(request.Command[0], request.Command[1..]) };
        child.StartInfo.Environment[Machine.UriVariable] = cluster.ConnectionString;
        if (request.Version is not null)
        {
            // For the tests that start servers of their own.
            child.StartInfo.Environment[Machine.VersionVariable] = request.Version;
        }
        child.Start();
        try
        {
            await child.WaitForExitAsync(token);
            return child.ExitCode;
        }
        finally
        {
            child.Kill(entireProcessTree: true);
        }
    }

    private static PosixSignalRegistration CancelOn(PosixSignal signal, CancellationTokenSource stop) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            stop.Cancel();
        });
}
