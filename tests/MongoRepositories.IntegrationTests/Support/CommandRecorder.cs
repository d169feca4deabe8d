using System.Collections.Concurrent;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver.Core.Configuration;
using MongoDB.Driver.Core.Events;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>The commands that a client sent, in order, without the driver's own handshakes and housekeeping.</summary>
public sealed class CommandRecorder
{
    private static readonly string[] Housekeeping = ["hello", "isMaster", "buildInfo", "saslStart", "saslContinue", "endSessions"];

    private readonly ConcurrentQueue<BsonDocument> _commands = new();

    /// <summary>Each command as sent. Its first element is its name, with the collection as the value.</summary>
    public IReadOnlyList<BsonDocument> All => [.. _commands];

    /// <summary>One name for each round trip, such as <c>find</c> or <c>getMore</c>.</summary>
    public IReadOnlyList<string> Names => [.. _commands.Select(NameOf)];

    public IReadOnlyList<BsonDocument> Named(string name) => [.. _commands.Where(command => NameOf(command) == name)];

    /// <summary>The only command of that name. Fails the test if there were none or several.</summary>
    public BsonDocument Only(string name)
    {
        var named = Named(name);
        Assert.That(named, Has.Count.EqualTo(1), $"Expected one '{name}' among [{string.Join(", ", Names)}]");
        return named[0];
    }

    /// <summary>Forgets what was sent so far, such as the commands that arranged a test's data.</summary>
    public void Clear() => _commands.Clear();

    public void Subscribe(ClusterBuilder cluster) => cluster.Subscribe<CommandStartedEvent>(Record);

    public void Record(CommandStartedEvent started)
    {
        if (!Housekeeping.Contains(started.CommandName, StringComparer.OrdinalIgnoreCase))
        {
            // The event's document lies in a buffer that the driver is about to reuse.
            _commands.Enqueue(BsonSerializer.Deserialize<BsonDocument>(started.Command.ToBson()));
        }
    }

    private static string NameOf(BsonDocument command) => command.GetElement(0).Name;
}
