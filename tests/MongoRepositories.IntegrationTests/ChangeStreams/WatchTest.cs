using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.ChangeStreams;

[Document("ticket")]
public record Ticket(int Id, string State = "open", int Rank = 0, string Text = null);

public sealed record Incident(int Id, string State = "open") : Ticket(Id, State);

public interface ITickets : IMongoRepository<Ticket, int>
{
    IAsyncEnumerable<EntityChange<Ticket>> WatchAll(ChangePosition after, CancellationToken token = default);

    IAsyncEnumerable<EntityChange<Ticket>> WatchByState(string state, ChangePosition after, Func<ChangePosition, Task> onProgress = null);

    IAsyncEnumerable<EntityChange<Ticket>> WatchByStateNot(string state, ChangePosition after);

    IAsyncEnumerable<EntityChange<Ticket>> WatchByIdIn(int[] ids, ChangePosition after);

    IAsyncEnumerable<EntityChange<Incident>> WatchIncidentsByState(string state, ChangePosition after);

    [Query("{ $expr: { $gt: ['$Rank', ?0] } }")]
    IAsyncEnumerable<EntityChange<Ticket>> Above(int rank, ChangePosition after);
}

/// <summary>Most tests write first and then watch from before, with a last change that shows that nothing else has come.</summary>
public abstract class WatchTest : DatabaseTest
{
    protected static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    protected MongoRepositoryFactory Factory { get; private set; }

    protected ITickets Tickets { get; private set; }

    [SetUp]
    public void CreateRepository()
    {
        Factory = FactoryOn(Database);
        Tickets = Factory.Create<ITickets>();
    }

    protected static MongoRepositoryFactory FactoryOn(IMongoDatabase database) => new(database, mongo => mongo.Map<Incident>(_ => { }));

    protected static Task<List<EntityChange<T>>> TakeAsync<T>(IAsyncEnumerable<EntityChange<T>> changes, int count)
        where T : class => changes.Take(count).ToListAsync().AsTask().WaitAsync(Patience);

    protected static async Task<List<EntityChange<T>>> ExpectAsync<T>(IAsyncEnumerable<EntityChange<T>> changes, params string[] expected)
        where T : class
    {
        var taken = await TakeAsync(changes, expected.Length);
        Assert.That(taken.Select(change => $"{change.Kind} {change.Id}"), Is.EqualTo(expected));
        Assert.That(taken.Select(change => change.Entity is null), Is.EqualTo(taken.Select(change => change.Kind == ChangeKind.Deleted)));
        return taken;
    }

    protected Task<ChangePosition> NowAsync() => Factory.Template.GetChangePositionAsync<Ticket>();

    protected void Set(string collection, int id, string fields) => Database.GetCollection<BsonDocument>(collection)
        .UpdateOne(new BsonDocument("_id", id), new BsonDocument("$set", BsonDocument.Parse(fields)));

    /// <summary>Creates the collection if need be. False where no images are wanted, and on MongoDB 5.0, which has none.</summary>
    protected bool TurnImagesOn(string collection, bool wanted = true)
    {
        if (!wanted || Database.RunCommand<BsonDocument>("{ buildInfo: 1 }")["versionArray"][0] < 6)
        {
            return false;
        }

        var verb = Database.ListCollectionNames().ToList().Contains(collection) ? "collMod" : "create";
        Database.RunCommand<BsonDocument>($"{{ {verb}: '{collection}', changeStreamPreAndPostImages: {{ enabled: true }} }}");
        return true;
    }
}
