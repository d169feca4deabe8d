using System.Net;
using System.Net.Sockets;
using System.Text;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Transactions;

/// <summary>A client of the test server whose replies are changed on the way, to show states that the server cannot be put in.</summary>
internal sealed class RewritingProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    /// <summary><paramref name="rewrite"/> gets each reply, and the bytes of its request as text.</summary>
    public RewritingProxy(string connectionString, Action<BsonDocument, string> rewrite)
    {
        _listener.Start();
        var settings = MongoClientSettings.FromConnectionString(connectionString);
        _ = AcceptAsync(settings.Servers.First(), rewrite);
        settings.Server = new("127.0.0.1", ((IPEndPoint)_listener.LocalEndpoint).Port);
        (settings.DirectConnection, settings.ReplicaSetName) = (true, null);
        settings.ServerMonitoringMode = MongoDB.Driver.Core.Servers.ServerMonitoringMode.Poll;
        Client = new MongoClient(settings);
    }

    public MongoClient Client { get; }

    public void Dispose()
    {
        Client.Dispose();
        _listener.Dispose();
    }

    private static async Task<byte[]> ReadAsync(NetworkStream stream)
    {
        var message = new byte[4];
        await stream.ReadExactlyAsync(message);
        Array.Resize(ref message, BitConverter.ToInt32(message));
        await stream.ReadExactlyAsync(message.AsMemory(4));
        return message;
    }

    private static async Task RelayAsync(TcpClient caller, MongoServerAddress address, Action<BsonDocument, string> rewrite)
    {
        using var closing = caller;
        using var server = new TcpClient(address.Host, address.Port);
        while (true)
        {
            var request = await ReadAsync(caller.GetStream());
            await server.GetStream().WriteAsync(request);
            var reply = await ReadAsync(server.GetStream());

            // The document of an OP_REPLY starts later than that of an OP_MSG.
            var start = BitConverter.ToInt32(reply, 12) == 1 ? 36 : 21;
            var document = BsonSerializer.Deserialize<BsonDocument>(reply[start..]);
            rewrite(document, Encoding.Latin1.GetString(request));
            reply = [.. reply[..start], .. document.ToBson()];
            BitConverter.TryWriteBytes(reply, reply.Length);
            await caller.GetStream().WriteAsync(reply);
        }
    }

    // Both loops end by an exception, when their socket is closed.
    private async Task AcceptAsync(MongoServerAddress address, Action<BsonDocument, string> rewrite)
    {
        while (true)
        {
            _ = RelayAsync(await _listener.AcceptTcpClientAsync(), address, rewrite);
        }
    }
}
