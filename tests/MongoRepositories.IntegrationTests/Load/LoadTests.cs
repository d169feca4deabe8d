using System.Diagnostics;
using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Load;

public class LoadTests : DatabaseTest
{
    private const int Callers = 64;

    [Test]
    public async Task Many_callers_on_shared_repositories_get_right_answers_and_lose_nothing()
    {
        var calls = int.Parse(Environment.GetEnvironmentVariable("LOAD_CALLS") ?? "1000", CultureInfo.InvariantCulture);
        Assert.That(calls, Is.AtLeast(Callers), "Each caller makes a first call.");
        Arrange();
        var (leaks, settings) = (new LeakWatch(Database), MongoClientSettings.FromConnectionString(ConnectionString));
        leaks.Watch(settings);
        using var client = new MongoClient(settings);
        var database = client.GetDatabase(Database.DatabaseNamespace.DatabaseName);
        await using var services = new ServiceCollection()
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => database).AddRepository<IWallets>().AddRepository<INotes>())
            .BuildServiceProvider();
        var callers = Enumerable.Range(0, Callers).Select(number => new Caller(number, services)).ToList();
        var (clock, left) = (Stopwatch.StartNew(), calls - Callers);

        // Each starts on a thread of its own, so that resolving the repositories and their first calls really race.
        using var start = new Barrier(Callers);
        await Task.WhenAll(callers.Select(caller => Task.Factory.StartNew(
            () =>
            {
                start.SignalAndWait();
                return caller.RunAsync(() => Interlocked.Decrement(ref left) >= 0);
            },
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap()));

        var (wallets, transfers) = (Stored("wallet"), callers.Sum(caller => caller.Transfers));
        TestContext.Out.WriteLine(
            $"Load: {calls} calls in {clock.Elapsed.TotalSeconds:F0} s, {transfers} transfers in "
            + $"{callers.Sum(caller => caller.Attempts)} attempts, {callers.Sum(caller => caller.Conflicts)} version conflicts");
        Assert.That(transfers, Is.Positive);
        Assert.That(wallets.Sum(wallet => wallet["balance"].AsInt32), Is.EqualTo(Caller.Total));
        Assert.That(
            wallets.Select(wallet => wallet["balance"].AsInt32),
            Is.EqualTo(wallets.Select((_, id) => Caller.Opening + callers.Sum(caller => caller.Moved[id]))));
        Assert.That(wallets.Sum(wallet => wallet["version"].AsInt32 - 1), Is.EqualTo(2 * transfers));
        var notes = Stored("note").ToLookup(note => note["_id"] == Caller.SharedNote);
        var raised = callers.Sum(caller => caller.Raised);
        Assert.That(notes[true].Select(note => (note["count"].AsInt32, note["version"].AsInt32)), Is.EqualTo([(raised, raised + 1)]));
        Assert.That(
            notes[false].Select(note => $"{note["_id"]} {note["count"]} {note["version"]}").Order(StringComparer.Ordinal),
            Is.EqualTo(callers.SelectMany(caller => caller.Own).Select(note => $"{note.Id} {note.Count} {note.Version}")
                .Order(StringComparer.Ordinal)));
        leaks.AssertNothingIsLeft(client);
    }

    private void Arrange()
    {
        Database.GetCollection<BsonDocument>("wallet").InsertMany(Enumerable.Range(0, Caller.Wallets)
            .Select(id => new BsonDocument { { "_id", id }, { "balance", Caller.Opening }, { "version", 1 } }));
        Database.GetCollection<BsonDocument>("note")
            .InsertOne(new() { { "_id", Caller.SharedNote }, { "owner", -1 }, { "count", 0 }, { "version", 1 } });
    }
}
