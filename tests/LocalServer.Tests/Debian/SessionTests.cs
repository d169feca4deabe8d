using LocalServer.Gateway;
using MongoDB.Bson;
using MongoDB.Driver;

namespace LocalServer.Tests.Debian;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class SessionTests : IDisposable
{
    private readonly MongoClient _client;
    private readonly IMongoCollection<BsonDocument> _items;
    private readonly IClientSessionHandle _session;

    public SessionTests()
    {
        _client = new MongoClient(SharedGateway.Server.Uri);
        _items = _client.GetDatabase($"test_{Guid.NewGuid():N}").GetCollection<BsonDocument>("items");
        _items.InsertMany(Enumerable.Range(0, 10).Select(id => new BsonDocument { { "_id", id }, { "n", 0 } }));
        _session = _client.StartSession();
    }

    public void Dispose()
    {
        _session.Dispose();
        _client.Dispose();
    }

    [Test]
    public void An_abandoned_transaction_is_rolled_back([Values("time", "endSessions", "killSessions")] string cause)
    {
        _session.StartTransaction();
        _items.UpdateOne(_session, "{ _id: 1 }", "{ $inc: { n: 1 } }");
        SharedGateway.Time.Advance(Transactions.LifetimeLimit / 2);
        Assert.That(SharedGateway.CollectionLocks(), Is.Positive);
        Assert.That((SharedGateway.HeldConnections(), Open().Transactions), Is.EqualTo((1, 1)));

        Abandon(cause, Transactions.LifetimeLimit);

        Assert.That(SharedGateway.CollectionLocks(), Is.Zero);
        AssertNothingIsOpen();
        Assert.That(_items.CountDocuments("{ n: 1 }"), Is.Zero);
        var error = Assert.Throws<MongoCommandException>(() => _session.CommitTransaction());
        Assert.That((error.Code, error.HasErrorLabel("TransientTransactionError")), Is.EqualTo((251, true)));
    }

    [Test]
    public void An_abandoned_cursor_gives_its_connection_back([Values("time", "endSessions", "killSessions")] string cause)
    {
        using var cursor = Grouped();
        Assert.That((SharedGateway.HeldConnections(), Open().Cursors), Is.EqualTo((1, 1)));

        Abandon(cause, Cursors.IdleLimit * 1.1);

        AssertNothingIsOpen();
        Assert.Throws<MongoCursorNotFoundException>(() => cursor.ToList());
    }

    [Test]
    public void A_cursor_in_use_outlives_the_idle_limit()
    {
        using var cursor = Grouped();
        var read = 0;
        while (cursor.MoveNext())
        {
            read += cursor.Current.Count();
            SharedGateway.Time.Advance(Cursors.IdleLimit * 0.6);
        }

        Assert.That(read, Is.EqualTo(10));
        AssertNothingIsOpen();
    }

    [Test]
    public void A_cursor_closed_early_gives_its_connection_back()
    {
        Grouped().Dispose();

        AssertNothingIsOpen();
    }

    [Test]
    public void A_transaction_reads_through_a_cursor_and_closes_the_ones_it_leaves()
    {
        _session.StartTransaction();
        using var unread = Grouped();
        Assert.That(Grouped().ToList(), Has.Count.EqualTo(10));
        _session.CommitTransaction();

        AssertNothingIsOpen();
    }

    [Test]
    public void A_repeated_commit_succeeds_and_writes_once()
    {
        _session.StartTransaction();
        _items.UpdateOne(_session, "{ _id: 1 }", "{ $inc: { n: 1 } }");

        _session.CommitTransaction();
        _session.CommitTransaction();

        Assert.That(_items.Find("{ _id: 1 }").Single()["n"].AsInt32, Is.EqualTo(1));
    }

    [Test]
    public void A_failed_write_aborts_its_transaction()
    {
        _session.StartTransaction();
        _items.DeleteOne(_session, "{ _id: 2 }");

        var error = Assert.Throws<MongoWriteException>(() => _items.InsertOne(_session, new BsonDocument("_id", 1)));

        Assert.That(error.WriteError.Category, Is.EqualTo(ServerErrorCategory.DuplicateKey));
        AssertNothingIsOpen();
        Assert.That(_items.CountDocuments("{}"), Is.EqualTo(10));
    }

    [Test]
    public async Task Concurrent_transactions_on_the_same_documents_each_apply_once()
    {
        await Task.WhenAll(Enumerable.Range(0, 20).Select(async caller =>
        {
            using var session = await _client.StartSessionAsync();
            await session.WithTransactionAsync((joined, token) =>
                _items.UpdateOneAsync(joined, new BsonDocument("_id", caller % 5), "{ $inc: { n: 1 } }", cancellationToken: token));
        }));

        Assert.That(_items.CountDocuments("{ n: 4 }"), Is.EqualTo(5));
        AssertNothingIsOpen();
    }

    private IAsyncCursor<BsonDocument> Grouped() =>
        _items.Aggregate(_session, new AggregateOptions { BatchSize = 2 }).Group("{ _id: '$_id' }").Sort("{ _id: -1 }").ToCursor();

    private void Abandon(string cause, TimeSpan wait)
    {
        if (cause == "time")
        {
            SharedGateway.Time.Advance(wait);
        }
        else
        {
            Admin(new BsonDocument(cause, new BsonArray { _session.ServerSession.Id }));
        }
    }

    private void AssertNothingIsOpen() =>
        Assert.That((SharedGateway.HeldConnections(), Open().Cursors, Open().Transactions), Is.EqualTo((0, 0, 0)));

    private (long Cursors, long Transactions) Open()
    {
        var status = Admin(new BsonDocument("serverStatus", 1));
        return (status["metrics"]["cursor"]["open"]["total"].ToInt64(), status["transactions"]["currentOpen"].ToInt64());
    }

    private BsonDocument Admin(BsonDocument command) => _client.GetDatabase("admin").RunCommand<BsonDocument>(command);
}
