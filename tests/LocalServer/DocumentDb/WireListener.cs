using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;

namespace LocalServer.DocumentDb;

/// <summary>Frames MongoDB wire messages on a loopback port: OP_MSG, and OP_QUERY for the handshake.</summary>
internal sealed class WireListener : IDisposable
{
    private const int OpReply = 1, OpQuery = 2004, OpMsg = 2013, HeaderSize = 16, MoreToCome = 2;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CommandBridge _bridge;

    public WireListener(CommandBridge bridge)
    {
        _bridge = bridge;
        _listener.Start();
        _ = AcceptAsync();
    }

    public string Uri => $"mongodb://{_listener.LocalEndpoint}";

    public void Dispose() => _listener.Dispose();

    private async Task AcceptAsync()
    {
        while (true)
        {
            var client = await _listener.AcceptTcpClientAsync();
            client.NoDelay = true;
            new Thread(() => Serve(client)) { IsBackground = true }.Start();
        }
    }

    private void Serve(TcpClient client)
    {
        using var stream = client.GetStream();
        var header = new byte[HeaderSize];
        try
        {
            while (true)
            {
                stream.ReadExactly(header);
                var body = new byte[Int32(header, 0) - HeaderSize];
                stream.ReadExactly(body);
                var requestId = Int32(header, 4);
                if (Int32(header, 12) == OpQuery)
                {
                    var start = Array.IndexOf(body, (byte)0, 4) + 9;
                    var reply = _bridge.Run(body[start..(start + Int32(body, start))], sequence: null);
                    stream.Write(Frame(requestId, OpReply, [.. new byte[16], 1, 0, 0, 0], reply));
                    continue;
                }
                var (command, sequence) = ReadSections(body);
                var result = _bridge.Run(command, sequence);
                if ((Int32(body, 0) & MoreToCome) == 0)
                {
                    stream.Write(Frame(requestId, OpMsg, new byte[5], result));
                }
            }
        }
        catch (IOException)
        {
            // The client hung up.
        }
    }

    private static (byte[] Command, byte[]? Sequence) ReadSections(byte[] body)
    {
        byte[] command = [];
        byte[]? sequence = null;
        for (var at = 4; at < body.Length;)
        {
            var kind = body[at++];
            var end = at + Int32(body, at);
            if (kind == 0)
            {
                command = body[at..end];
            }
            else
            {
                sequence = body[(Array.IndexOf(body, (byte)0, at + 4) + 1)..end];
            }
            at = end;
        }
        return (command, sequence);
    }

    private static byte[] Frame(int responseTo, int opCode, byte[] prefix, byte[] document)
    {
        byte[] message = [.. new byte[HeaderSize], .. prefix, .. document];
        BinaryPrimitives.WriteInt32LittleEndian(message, message.Length);
        BinaryPrimitives.WriteInt32LittleEndian(message.AsSpan(8), responseTo);
        BinaryPrimitives.WriteInt32LittleEndian(message.AsSpan(12), opCode);
        return message;
    }

    private static int Int32(byte[] bytes, int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));
}
