using System.Collections.Concurrent;
using MongoDB.Driver;
using MongoDB.Driver.Core.Events;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>A client that tests borrow one at a time, because connecting a new one costs about as much as a typical test.</summary>
public sealed class RecordedClient
{
    private static readonly ConcurrentDictionary<string, ConcurrentStack<RecordedClient>> IdleByServer = new();

    private readonly ConcurrentStack<RecordedClient> _idle;
    private volatile Predicate<string> _isBorrowersDatabase;

    private RecordedClient(string connectionString, ConcurrentStack<RecordedClient> idle)
    {
        var settings = MongoClientSettings.FromConnectionString(connectionString);
        settings.ClusterConfigurator = cluster => cluster.Subscribe<CommandStartedEvent>(Record);
        (Client, _idle) = (new MongoClient(settings), idle);
    }

    public IMongoClient Client { get; }

    public CommandRecorder Commands { get; } = new();

    public static RecordedClient Borrow(string connectionString, Predicate<string> isBorrowersDatabase)
    {
        var idle = IdleByServer.GetOrAdd(connectionString, _ => new());
        var client = idle.TryPop(out var used) ? used : new(connectionString, idle);
        client._isBorrowersDatabase = isBorrowersDatabase;
        client.Commands.Clear();
        return client;
    }

    public void GiveBack()
    {
        _isBorrowersDatabase = null;
        _idle.Push(this);
    }

    // An earlier borrower's cursor may still be closing in the background.
    private void Record(CommandStartedEvent started)
    {
        var isLeftOver = started.CommandName == "killCursors"
            && _isBorrowersDatabase?.Invoke(started.DatabaseNamespace.DatabaseName) != true;
        if (!isLeftOver)
        {
            Commands.Record(started);
        }
    }
}
