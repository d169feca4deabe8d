using System.Diagnostics;

namespace MongoRepositories.Testing;

/// <summary>
/// A shell that waits on a pipe from this process. The system closes the pipe however the process ends, and the shell then kills the
/// servers of a <see cref="DataFolder"/> and deletes it.
/// </summary>
internal sealed class Watchdog : IDisposable
{
    // The folder is moved first, so that a server which has not yet written its id fails to start.
    // An id is killed only while its command line names the folder, as the system reuses the ids of dead processes.
    private const string Watch = """
        read -r _
        mv "$1" "$1.gone" || exit
        for file in "$1.gone"/*.pid; do
          pid=$(cat "$file") || continue
          { cat "/proc/$pid/cmdline" || ps -ww -o args= -p "$pid"; } | grep -aqF -- "$1" && kill -9 "$pid"
        done
        rm -rf "$1.gone" || { sleep 1; rm -rf "$1.gone"; }
        """;

    // The shell leaves this process's tree and, where there is setsid, its group, so that it survives a kill of either.
    private const string Detach = """
        PATH=$PATH:/usr/bin:/bin
        trap '' HUP INT TERM
        exec 3<&0
        $(command -v setsid > /dev/null && echo setsid) /bin/sh -c "$1" watchdog "$2" <&3 > /dev/null 2>&1 &
        """;

    private readonly Process _launcher;
    private readonly StreamWriter _pipe;

    public Watchdog(string folder)
    {
        string[] arguments = ["-c", Detach.ReplaceLineEndings("\n"), "watchdog", Watch.ReplaceLineEndings("\n"), folder];
        _launcher = new Process { StartInfo = new("/bin/sh", arguments) { RedirectStandardInput = true } };
        _launcher.Start();
        _pipe = _launcher.StandardInput;
        _launcher.WaitForExit();
    }

    public void Dispose()
    {
        _pipe.Dispose();
        _launcher.Dispose();
    }
}
