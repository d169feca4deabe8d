using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace LocalServer.Gateway;

/// <summary>Frames MongoDB wire messages on a loopback port: OP_MSG, and OP_QUERY for the handshake.</summary>
/// <remarks>It uses threads of its own, so it keeps answering while tests in the same process block the thread pool.</remarks>
internal sealed class WireListener : IDisposable
{
    public const int MaxMessageSize = 48_000_000;

    private const int OpReply = 1, OpQuery = 2004, OpMsg = 2013, HeaderSize = 16, MinDocumentSize = 5;
    private const int ChecksumPresent = 1, MoreToCome = 2;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<Socket, bool> _clients = new();
    private readonly Func<byte[], byte[]?, byte[]> _run;
    private readonly Thread _acceptor;
    private volatile bool _stopped;

    /// <param name="run">Takes a command and its document sequence, and gives the reply.</param>
    public WireListener(Func<byte[], byte[]?, byte[]> run)
    {
        _run = run;
        _listener.Start();
        Uri = $"mongodb://{_listener.LocalEndpoint}";
        _acceptor = StartThread(Accept);
    }

    public string Uri { get; }

    public void Dispose()
    {
        _stopped = true;
        _listener.Dispose();
        _acceptor.Join();
        foreach (var client in _clients.Keys)
        {
            client.Dispose();
        }
    }

    private static Thread StartThread(ThreadStart work)
    {
        var thread = new Thread(work) { IsBackground = true };
        thread.Start();
        return thread;
    }

    private void Accept()
    {
        while (!_stopped)
        {
            try
            {
                var client = _listener.AcceptSocket();
                _clients[client] = true;
                StartThread(() => Serve(client));
            }
            catch (Exception error) when (error is SocketException or InvalidOperationException)
            {
                // The client gave up while it waited, or the listener has been stopped.
            }
        }
    }

    private void Serve(Socket client)
    {
        try
        {
            client.NoDelay = true;
            using var stream = new NetworkStream(client);
            while (true)
            {
                Answer(stream);
            }
        }
        catch (Exception error) when (error is IOException or SocketException or ObjectDisposedException
            or InvalidDataException or ArgumentOutOfRangeException)
        {
            // The client hung up, or sent a message whose lengths do not add up, after which no next message can be found.
        }
        finally
        {
            _clients.TryRemove(client, out _);
            client.Dispose();
        }
    }

    private void Answer(NetworkStream stream)
    {
        Span<byte> header = stackalloc byte[HeaderSize];
        stream.ReadExactly(header);
        var (length, requestId, opCode) = (Int32(header), Int32(header[4..]), Int32(header[12..]));
        if (length is <= HeaderSize or > MaxMessageSize || opCode is not (OpQuery or OpMsg))
        {
            throw new InvalidDataException();
        }
        Span<byte> body = new byte[length - HeaderSize];
        stream.ReadExactly(body);
        var flags = Int32(body);
        if (opCode == OpQuery)
        {
            // The namespace and two counts come before the command. The reply's prefix ends with its count of documents.
            var command = Sized(AfterName(body[4..])[8..]).ToArray();
            stream.Write(Frame(requestId, OpReply, [.. new byte[16], 1, 0, 0, 0], _run(command, null)));
            return;
        }
        var reply = RunSections((flags & ChecksumPresent) == 0 ? body[4..] : body[4..^4]);
        if ((flags & MoreToCome) == 0)
        {
            stream.Write(Frame(requestId, OpMsg, new byte[5], reply));
        }
    }

    private byte[] RunSections(ReadOnlySpan<byte> sections)
    {
        byte[]? command = null, sequence = null;
        while (!sections.IsEmpty)
        {
            var section = Sized(sections[1..]);
            if (sections[0] == 0)
            {
                command = section.ToArray();
            }
            else
            {
                sequence = AfterName(section[4..]).ToArray();
            }
            sections = sections[(1 + section.Length)..];
        }
        return _run(command ?? throw new InvalidDataException(), sequence);
    }

    private static ReadOnlySpan<byte> Sized(ReadOnlySpan<byte> bytes) =>
        Int32(bytes) >= MinDocumentSize ? bytes[..Int32(bytes)] : throw new InvalidDataException();

    private static ReadOnlySpan<byte> AfterName(ReadOnlySpan<byte> bytes) =>
        bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[(end + 1)..] : throw new InvalidDataException();

    private static byte[] Frame(int responseTo, int opCode, byte[] prefix, byte[] document)
    {
        byte[] message = [.. new byte[HeaderSize], .. prefix, .. document];
        BinaryPrimitives.WriteInt32LittleEndian(message, message.Length);
        BinaryPrimitives.WriteInt32LittleEndian(message.AsSpan(8), responseTo);
        BinaryPrimitives.WriteInt32LittleEndian(message.AsSpan(12), opCode);
        return message;
    }

    private static int Int32(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadInt32LittleEndian(bytes);
}
