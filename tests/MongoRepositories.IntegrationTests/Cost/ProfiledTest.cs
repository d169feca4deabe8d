using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Cost;

/// <summary>What the server examined for a call, and in how many round trips.</summary>
public record Work(long Keys, long Documents, int Trips);

/// <summary>Measures calls with the profiler of the test's own database.</summary>
public abstract class ProfiledTest : DatabaseTest
{
    private const string LockDeadline = "internalQueryGlobalProfilingLockDeadlineMs";

    // Newer servers drop a profile entry that waits a millisecond for its lock, which would hide work from the count.
    [SetUp]
    public void KeepEveryProfileEntry()
    {
        var admin = Client.GetDatabase("admin");
        var parameters = admin.RunCommand<BsonDocument>(new BsonDocument { ["getParameter"] = 1, ["logLevel"] = 1, [LockDeadline] = 1 });
        if (parameters.Contains(LockDeadline))
        {
            admin.RunCommand<BsonDocument>(new BsonDocument { ["setParameter"] = 1, [LockDeadline] = 60_000 });
        }
    }

    protected (T Result, Work Work) Measure<T>(Func<T> call)
    {
        Database.RunCommand<BsonDocument>("{ profile: 2 }");
        Commands.Clear();
        try
        {
            var result = call();
            var trips = Commands.All.Count;
            var steps = Database.GetCollection<BsonDocument>("system.profile").Find("{ docsExamined: { $exists: true } }").ToList();
            Assert.That(steps, Is.Not.Empty, "The profiler has seen nothing");
            return (result, new(Sum("keysExamined"), Sum("docsExamined"), trips));

            long Sum(string field) => steps.Sum(step => step[field].ToInt64());
        }
        finally
        {
            Database.RunCommand<BsonDocument>("{ profile: 0 }");
            Database.WithWriteConcern(WriteConcern.W1).DropCollection("system.profile");
        }
    }

    protected static void AssertAtMost(Work work, long keys, long documents, int trips, string what = "") => Assert.That(
        work.Keys <= keys && work.Documents <= documents && work.Trips <= trips,
        $"{what} took {work}, over {new Work(keys, documents, trips)}");
}
