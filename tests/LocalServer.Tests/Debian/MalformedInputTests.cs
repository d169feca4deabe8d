using System.Net.Sockets;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace LocalServer.Tests.Debian;

public sealed class MalformedInputTests
{
    private const int OpMsg = 2013, OpQuery = 2004;

    private static readonly byte[] Ping = Body("{ ping: 1, $db: 'admin' }");

    private static IEnumerable<TestCaseData> Unframeable =>
    [
        new(Message(Ping, length: -1)) { TestName = "{m}(negative length)" },
        new(Message(Ping, length: int.MaxValue)) { TestName = "{m}(huge length)" },
        new(Message(Ping, opCode: 7)) { TestName = "{m}(unknown operation)" },
        new(Message([0, 0, 0, 0])) { TestName = "{m}(no command)" },
        new(Message([0, 0, 0, 0, 0, 255, 255, 255, 255])) { TestName = "{m}(negative section)" },
        new(Message(Ping[..^3])) { TestName = "{m}(section longer than the message)" },
        new(Message([0, 0, 0, 0, 65, 65], opCode: OpQuery)) { TestName = "{m}(unterminated namespace)" },
    ];

    [TestCase("{}")]
    [TestCase("{ find: 'items' }")]
    [TestCase("{ find: 'items', filter: 5, $db: 'shop' }")]
    [TestCase("{ getMore: [], $db: 'shop' }")]
    [TestCase("{ drop: 5, $db: 'shop' }")]
    [TestCase("{ killCursors: 'items', $db: 'shop' }")]
    [TestCase("{ commitTransaction: 1, $db: 'admin' }")]
    [TestCase("{ find: 'items', autocommit: false, $db: 'shop' }")]
    [TestCase("{ endSessions: [1], $db: 'admin' }")]
    public void A_malformed_command_gets_an_error_and_the_connection_goes_on(string command)
    {
        using var stream = Connect();

        var reply = Send(stream, Message(Body(command)));

        Assert.That((reply["ok"].ToBoolean(), reply["errmsg"].AsString.Length > 0), Is.EqualTo((false, true)));
        AssertAnswers(stream);
        Assert.That(SharedGateway.HeldConnections(), Is.Zero);
    }

    [Test]
    public void A_document_that_is_not_BSON_gets_an_error()
    {
        using var stream = Connect();

        Assert.That(Send(stream, Message([0, 0, 0, 0, 0, 7, 0, 0, 0, 99, 99, 99]))["ok"].ToBoolean(), Is.False);
        AssertAnswers(stream);
    }

    [TestCaseSource(nameof(Unframeable))]
    public void A_message_that_cannot_be_framed_ends_only_its_connection(byte[] message)
    {
        using NetworkStream stream = Connect(), other = Connect();

        var ended = Assert.Catch<IOException>(() => Send(stream, message));

        Assert.That((ended.InnerException as SocketException)?.SocketErrorCode, Is.Not.EqualTo(SocketError.TimedOut));
        AssertAnswers(other);
    }

    private static void AssertAnswers(NetworkStream stream) => Assert.That(Send(stream, Message(Ping))["ok"].ToBoolean(), Is.True);

    private static byte[] Body(string command) => [0, 0, 0, 0, 0, .. BsonDocument.Parse(command).ToBson()];

    private static byte[] Message(byte[] body, int? length = null, int opCode = OpMsg) =>
        [.. BitConverter.GetBytes(length ?? (body.Length + 16)), .. new byte[8], .. BitConverter.GetBytes(opCode), .. body];

    private static NetworkStream Connect()
    {
        var address = new Uri(SharedGateway.Server.Uri);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveTimeout = 30_000 };
        socket.Connect(address.Host, address.Port);
        return new NetworkStream(socket, ownsSocket: true);
    }

    private static BsonDocument Send(NetworkStream stream, byte[] message)
    {
        stream.Write(message);
        var prefix = new byte[21];
        stream.ReadExactly(prefix);
        var document = new byte[BitConverter.ToInt32(prefix) - prefix.Length];
        stream.ReadExactly(document);
        return BsonSerializer.Deserialize<BsonDocument>(document);
    }
}
