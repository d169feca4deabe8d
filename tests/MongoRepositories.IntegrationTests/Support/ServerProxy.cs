using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoDB.Driver.Core.Events;
using MongoDB.Driver.Core.Servers;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>What befalls a command. After a fault that comes "before", the server has not seen it; after the others, it has run.</summary>
public enum Fault { CutBefore, CutAfter, CutInReply, StallBefore, StallAfter }

/// <summary>
/// A loopback proxy in front of the test server. It cuts, stalls or rewrites what passes, to show states that the server cannot be put
/// in. It has threads of its own, so it keeps going while blocking tests hold the thread pool.
/// </summary>
public sealed class ServerProxy : IDisposable
{
    private const int OpReply = 1, OpMsg = 2013;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<Socket, bool> _callers = new();
    private readonly ConcurrentQueue<Trap> _traps = new();
    private readonly ConcurrentDictionary<int, bool> _awaited = new();
    private readonly MongoServerAddress _server;
    private readonly Lazy<MongoClient> _client;
    private volatile bool _isDown, _isStalled;
    private int _resumptions;

    public ServerProxy(string connectionString)
    {
        _listener.Start();
        Settings = MongoClientSettings.FromConnectionString(connectionString);
        _server = Settings.Servers.First();
        Settings.Server = new("127.0.0.1", ((IPEndPoint)_listener.LocalEndpoint).Port);
        (Settings.DirectConnection, Settings.ReplicaSetName, Settings.ServerMonitoringMode) = (true, null, ServerMonitoringMode.Poll);
        _client = new(Connect);
        Start(Accept);
    }

    /// <summary>Can be changed until <see cref="Client"/> is first used.</summary>
    public MongoClientSettings Settings { get; }

    public MongoClient Client => _client.Value;

    /// <summary>Gets each reply, and the bytes of its request as text.</summary>
    public Action<BsonDocument, string> Rewrite { get; init; }

    public int OpenConnections => _callers.Count;

    /// <summary>Sets a fault for one command of that name, after those set earlier. The task ends when it strikes.</summary>
    public Task Once(Fault fault, string command, int skip = 0)
    {
        var trap = new Trap(fault, command) { Skip = skip };
        _traps.Enqueue(trap);
        return trap.Struck.Task;
    }

    /// <summary>Sets a fault for a command and for the driver's retry of it. The task ends when both have struck.</summary>
    public Task Twice(Fault fault, string command, int skip = 0) => Task.WhenAll(Once(fault, command, skip), Once(fault, command));

    /// <summary>Closes every connection, and each new one. The port stays ours.</summary>
    public void GoDown()
    {
        _isDown = true;
        foreach (var caller in _callers.Keys)
        {
            caller.Dispose();
        }
    }

    /// <summary>Holds every command, heartbeats included.</summary>
    public void Stall() => _isStalled = true;

    /// <summary>Ends an outage, and lets whatever is held go on.</summary>
    public void Resume()
    {
        (_isDown, _isStalled) = (false, false);
        Interlocked.Increment(ref _resumptions);
    }

    public void Dispose()
    {
        Resume();
        if (_client.IsValueCreated)
        {
            // Disposing a client leaves its cluster running, and that would go on calling a port that is no longer ours.
            ClusterRegistry.Instance.UnregisterAndDisposeCluster(Client.Cluster);
            Client.Dispose();
        }

        _listener.Dispose();
        GoDown();
    }

    private static void Start(Action work) => new Thread(() =>
    {
        try
        {
            work();
        }
        catch (Exception error) when (error is IOException or SocketException or InvalidOperationException)
        {
            // Each loop ends this way, when its socket is closed.
        }
    })
    { IsBackground = true }.Start();

    private static byte[] Read(NetworkStream stream)
    {
        var message = new byte[4];
        stream.ReadExactly(message);
        Array.Resize(ref message, BitConverter.ToInt32(message));
        stream.ReadExactly(message.AsSpan(4));
        return message;
    }

    private MongoClient Connect()
    {
        Settings.ClusterConfigurator += cluster =>
            cluster.Subscribe<ConnectionReceivingMessageEvent>(receiving => _awaited[receiving.ResponseTo] = true);
        return new(Settings);
    }

    private void Accept()
    {
        while (true)
        {
            var caller = _listener.AcceptSocket();
            _callers[caller] = true;
            Start(() =>
            {
                try
                {
                    Relay(caller);
                }
                finally
                {
                    caller.Dispose();
                    _callers.TryRemove(caller, out _);
                }
            });
        }
    }

    private void Relay(Socket caller)
    {
        caller.NoDelay = true;
        using var near = new NetworkStream(caller);
        using var server = new TcpClient(_server.Host, _server.Port) { NoDelay = true };
        while (!_isDown)
        {
            var request = Read(near);
            var (resumptions, trap) = (Volatile.Read(ref _resumptions), TrapFor(request));
            if (trap is not null)
            {
                // Cancelled any earlier, the driver would keep the connection, and queue its next command behind the held one.
                SpinWait.SpinUntil(() => _awaited.ContainsKey(BitConverter.ToInt32(request, 4)), TimeSpan.FromSeconds(10));
            }

            if (trap?.Fault is Fault.CutBefore or Fault.StallBefore)
            {
                trap.Struck.SetResult();
            }

            if (trap?.Fault == Fault.CutBefore || ((_isStalled || trap?.Fault == Fault.StallBefore) && !Hold(caller, resumptions)))
            {
                return;
            }

            server.GetStream().Write(request);
            var reply = Rewritten(Read(server.GetStream()), request);
            trap?.Struck.TrySetResult();
            if (trap?.Fault == Fault.CutAfter || (trap?.Fault == Fault.StallAfter && !Hold(caller, resumptions)))
            {
                return;
            }

            if (trap?.Fault == Fault.CutInReply)
            {
                near.Write(reply.AsSpan(0, reply.Length / 2));
                return;
            }

            near.Write(reply);
        }
    }

    /// <summary>False if the caller hung up first, which is the only way for its socket to become readable.</summary>
    private bool Hold(Socket caller, int resumptions)
    {
        while (!caller.Poll(TimeSpan.FromMilliseconds(2), SelectMode.SelectRead))
        {
            if (Volatile.Read(ref _resumptions) != resumptions)
            {
                return !caller.Poll(TimeSpan.Zero, SelectMode.SelectRead);
            }
        }

        return false;
    }

    private Trap TrapFor(byte[] request)
    {
        // A command is named by its first element.
        const int NameAt = 26;
        var name = BitConverter.ToInt32(request, 12) == OpMsg
            ? Encoding.UTF8.GetString(request, NameAt, request.AsSpan(NameAt).IndexOf((byte)0))
            : null;
        lock (_traps)
        {
            return _traps.TryPeek(out var trap) && trap.Command == name && trap.Skip-- == 0 && _traps.TryDequeue(out _) ? trap : null;
        }
    }

    private byte[] Rewritten(byte[] reply, byte[] request)
    {
        if (Rewrite is null)
        {
            return reply;
        }

        var start = BitConverter.ToInt32(reply, 12) == OpReply ? 36 : 21;
        var document = BsonSerializer.Deserialize<BsonDocument>(reply[start..]);
        Rewrite(document, Encoding.Latin1.GetString(request));
        reply = [.. reply[..start], .. document.ToBson()];
        BitConverter.TryWriteBytes(reply, reply.Length);
        return reply;
    }

    private sealed record Trap(Fault Fault, string Command)
    {
        public int Skip { get; set; }

        public TaskCompletionSource Struck { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
