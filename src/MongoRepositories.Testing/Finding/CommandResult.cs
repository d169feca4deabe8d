using System.ComponentModel;
using System.Diagnostics;

namespace MongoRepositories.Testing;

/// <summary>How a program ended, and what it printed.</summary>
internal sealed record CommandResult(bool Succeeded, string Output)
{
    private const int ShownCharacters = 1000;

    /// <summary>The end of the output, which is where a program says why it failed.</summary>
    public string LastWords => Output.Length > ShownCharacters ? $"...{Output[^ShownCharacters..]}" : Output;

    public static async Task<CommandResult> RunAsync(string program, string[] arguments, CancellationToken token)
    {
        using var process = new Process();
        process.StartInfo = new(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
        };
        try
        {
            process.Start();
        }
        catch (Win32Exception error)
        {
            return new(Succeeded: false, error.Message);
        }

        // A program that asks a question fails instead of waiting.
        process.StandardInput.Close();
        try
        {
            var streams = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(token), process.StandardError.ReadToEndAsync(token))
                .ConfigureAwait(false);
            await process.WaitForExitAsync(token).ConfigureAwait(false);
            return new(process.ExitCode == 0, string.Concat(streams).Trim());
        }
        catch (OperationCanceledException)
        {
            process.Kill(entireProcessTree: true);
            throw;
        }
    }
}
