using System.Collections.Concurrent;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>Where the commands of one resolved repository or template go, and where they are logged.</summary>
/// <param name="database">The database.</param>
/// <param name="log">The registration's log.</param>
/// <param name="sharedCollections">
/// The driver's objects for collections, which take 3 KB each to make. There is one for each declared name, of the database that was used
/// last, so tenants add nothing.
/// </param>
internal sealed class DatabaseHandle(
    IMongoDatabase database, CommandLog log, ConcurrentDictionary<string, IMongoCollection<BsonDocument>> sharedCollections)
{
    private IMongoCollection<BsonDocument>? _lastUsed;

    // Versions, counts and errors all come from the server's answer, and a session cannot be used without one. So writes always wait.
    public IMongoDatabase Database => field ??=
        database.Settings.WriteConcern is { IsAcknowledged: false } ? database.WithWriteConcern(WriteConcern.W1) : database;

    public CommandLog Log => log;

    /// <summary>The repository that sends the commands, for the log.</summary>
    public string Owner { get; set; } = "IMongoTemplate";

    /// <summary>Is given each command in place of the server, and throws.</summary>
    public Action<Command>? DryRun { get; init; }

    /// <summary>Is asked before each command and commit. It throws to refuse one, or gives a token that stops it on its way.</summary>
    public Func<CancellationToken>? Fence { get; init; }

    public required BackgroundCloser Closer { get; init; }

    /// <summary>Null unless the library made the client, and so will close it.</summary>
    public ClientLifetime? Lifetime { get; init; }

    /// <summary>The transaction that the caller is in on this client.</summary>
    public Transaction? Transaction => DryRun is null ? Transaction.On(database.Client) : null;

    /// <summary>What closes a cursor that outlives its command. It is closed with the client at the latest.</summary>
    public IDisposable Track(IDisposable cursor) => Lifetime?.Cursors.Add(cursor.Dispose) ?? cursor;

    /// <summary>Shares only the names that entities declare, as callers can pass any number of others.</summary>
    public IMongoCollection<BsonDocument> Collection(string name, bool isDeclared)
    {
        if (_lastUsed is { } last && last.CollectionNamespace.CollectionName == name)
        {
            return last;
        }

        if (isDeclared && sharedCollections.TryGetValue(name, out var shared) && ReferenceEquals(shared.Database, Database))
        {
            return _lastUsed = shared;
        }

        var made = Database.GetCollection<BsonDocument>(name, new MongoCollectionSettings { AssignIdOnInsert = false });
        return _lastUsed = isDeclared ? sharedCollections[name] = made : made;
    }
}
