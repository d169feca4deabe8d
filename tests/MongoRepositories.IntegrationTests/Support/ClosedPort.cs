using System.Net;
using System.Net.Sockets;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>A port that refuses connections. This process holds it, so that no proxy or server of another test can take it.</summary>
public static class ClosedPort
{
    private static readonly Socket Reserved = Reserve();

    public static string Address => Reserved.LocalEndPoint.ToString();

    private static Socket Reserve()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }
}
