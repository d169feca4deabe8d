using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace LocalServer;

/// <summary>The entry point. It is not called Program, so that a project that references this one keeps that name to itself.</summary>
internal static class CommandLine
{
    private const int Failed = 1, CommandNotFound = 127;

    /// <summary>With arguments, runs that command with MONGODB_URI set. Without, prints the URI and serves until stopped.</summary>
    private static int Main(string[] args)
    {
        try
        {
            using var server = TestServer.Start();
            Console.Error.WriteLine(server.Description);
            var stopped = new TaskCompletionSource<int>();
            using var interrupt = StopOn(PosixSignal.SIGINT, exitCode: 130, stopped);
            using var terminate = StopOn(PosixSignal.SIGTERM, exitCode: 143, stopped);
            if (args.Length > 0)
            {
                return Run(args, server, stopped.Task);
            }
            Console.WriteLine(server.ConnectionString);
            stopped.Task.Wait();
            return 0;
        }
        catch (InvalidOperationException error)
        {
            Console.Error.WriteLine(error.Message);
            return Failed;
        }
    }

    private static int Run(string[] command, TestServer server, Task<int> stopped)
    {
        using var child = new Process { StartInfo = new ProcessStartInfo(command[0], command[1..]) };
        child.StartInfo.Environment[ServerChoice.UriVariable] = server.ConnectionString;
        try
        {
            child.Start();
        }
        catch (Win32Exception error)
        {
            Console.Error.WriteLine(error.Message);
            return CommandNotFound;
        }
        if (Task.WaitAny(child.WaitForExitAsync(), stopped) == 0)
        {
            return child.ExitCode;
        }
        child.Kill(entireProcessTree: true);
        return stopped.Result;
    }

    private static PosixSignalRegistration StopOn(PosixSignal signal, int exitCode, TaskCompletionSource<int> stopped) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = true;
            stopped.TrySetResult(exitCode);
        });
}
