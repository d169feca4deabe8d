using System.Diagnostics;

namespace LocalServer.DocumentDb;

internal static class Shell
{
    /// <summary>Runs a program to its end and returns its output, or throws if it fails.</summary>
    public static string Run(params string[] command)
    {
        using var process = Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException(
                $"'{string.Join(' ', command)}' exited with {process.ExitCode}:\n{output}{errors.Result}");
        }
        return output;
    }
}
