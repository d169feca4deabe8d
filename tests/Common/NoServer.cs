using System.Net;
using System.Net.Sockets;
using MongoDB.Driver;

namespace MongoRepositories.Testing;

/// <summary>A database for work that sends no command.</summary>
internal static class NoServer
{
    // A client greets its address as soon as it is made, so that is a port which this process holds and never listens on.
    private static readonly Socket Reserved = Reserve();

    public static IMongoDatabase Database { get; } = new MongoClient($"mongodb://{Reserved.LocalEndPoint}").GetDatabase("unused");

    private static Socket Reserve()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }
}
