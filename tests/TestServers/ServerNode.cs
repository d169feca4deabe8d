using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace TestServers;

/// <summary>One <c>mongod</c> or <c>mongos</c> of a <see cref="TestCluster"/>.</summary>
public sealed class ServerNode : IDisposable
{
    private const int ShownLines = 10;

    private readonly ProcessStartInfo _start;
    private Process? _process;

    internal ServerNode(string name, string program, IEnumerable<string> arguments)
    {
        Name = name;
        var port = FreePort().ToString(CultureInfo.InvariantCulture);
        Host = $"127.0.0.1:{port}";
        _start = new(program, ["--bind_ip", "127.0.0.1", "--port", port, .. arguments]) { RedirectStandardOutput = true };
    }

    /// <summary><c>router</c>, <c>standalone</c>, or a replica set's name and the member's number, as in <c>rs-0</c>.</summary>
    public string Name { get; }

    /// <summary>The address and port, as the server and the driver spell them.</summary>
    public string Host { get; }

    /// <summary>Reaches this process alone, with no login.</summary>
    public string DirectConnectionString => $"mongodb://{Host}/?directConnection=true";

    public int ProcessId => _process?.Id ?? throw new InvalidOperationException($"{Name} is not running.");

    /// <summary>Starts the process, or starts it again after <see cref="Kill"/> with the same port and data.</summary>
    public async Task StartAsync(CancellationToken token = default)
    {
        Kill();
        _process = new Process { StartInfo = _start };
        _process.Start();

        var log = new List<string>();
        while (await _process.StandardOutput.ReadLineAsync(token) is { } line)
        {
            if (line.Contains("Waiting for connections", StringComparison.Ordinal))
            {
                // A full pipe would stop the server.
                _ = _process.StandardOutput.BaseStream.CopyToAsync(Stream.Null, CancellationToken.None);
                return;
            }
            log.Add(line);
        }
        throw new InvalidOperationException($"{Name} did not start:\n{string.Join('\n', log.TakeLast(ShownLines))}");
    }

    /// <summary>Ends the process at once, as a crash does.</summary>
    public void Kill()
    {
        using var process = Interlocked.Exchange(ref _process, null);
        process?.Kill();
        process?.WaitForExit();
    }

    public void Dispose() => Kill();

    private static int FreePort()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
