using System.Text.Json;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Events;

namespace MongoRepositories.IntegrationTests.Updates;

public class PatchTrialTests(Way way) : BothWaysTest(way)
{
    public sealed class Interval
    {
        public Interval(int id, int from, int to)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(from, to);
            (Id, From, To) = (id, from, to);
        }

        public int Id { get; }
        public int From { get; }
        public int To { get; }
    }

    public sealed class Seat
    {
        public int Row { get; set => field = value > 0 ? value : throw new InvalidOperationException("No such row."); }
    }

    [TypeAlias("trial-voucher")]
    public sealed record Voucher(int Amount);

    public sealed record Booking(int Id, string? Note, Interval? Stay, Dictionary<string, Seat>? Seats, object? Extra)
    {
        public List<string> Tags { get; init; } = [];
    }

    [TestCase("""{ "stay": { "from": 9 } }""")]
    [TestCase("""{ "stay": { "to": 2 } }""")]
    [TestCase("""{ "note": "x", "seats": { "a": { "row": 0 } } }""")]
    [TestCase("""{ "extra": { "amount": "many" } }""")]
    [TestCase("""{ "extra": { "amount": { "of": 1 } } }""")]
    public void A_patch_that_an_embedded_class_refuses_writes_nothing(string json)
    {
        var bookings = StoreBooking();

        Assert.Throws<InvalidPatchException>(() => bookings.Patch(1, Merge(json)));

        var kept = bookings.FindById(1);
        Assert.That((kept.Note, kept.Stay.From, kept.Stay.To, kept.Seats["a"].Row), Is.EqualTo(((string)null, 3, 5, 1)));
        Assert.That(kept.Extra, Is.EqualTo(new Voucher(10)));
    }

    [Test]
    public void A_patch_that_the_classes_accept_is_written()
    {
        var patched = StoreBooking().Patch(1, Merge("""{ "stay": { "from": 4 }, "extra": { "amount": 20 } }"""));

        Assert.That((patched.Stay.From, patched.Extra), Is.EqualTo((4, (object)new Voucher(20))));
    }

    [Test]
    public void Every_kind_of_patch_is_tried_on_the_entity()
    {
        var intervals = Repository<Interval, int>();
        intervals.Insert(new(1, 3, 5));

        Assert.Throws<InvalidPatchException>(() => intervals.Patch(1, Merge("""{ "from": 9 }""")));
        Assert.Throws<InvalidPatchException>(() => intervals.Patch(1, JsonElement.Parse("""{ "from": 9 }""")));
        Assert.Throws<InvalidPatchException>(() => intervals.Patch(1, new { From = 9 }));
        Assert.That(intervals.Patch(2, new { From = 4 }), Is.Null);
        Assert.That(intervals.Patch(1, new { From = 4 }).From, Is.EqualTo(4));
    }

    [Test]
    public async Task Of_two_patches_that_are_only_valid_apart_one_is_refused()
    {
        var intervals = Repository<Interval, int>();
        foreach (var id in Enumerable.Range(1, 10))
        {
            await intervals.InsertAsync(new(id, 0, 10));

            var written = await Task.WhenAll(Task.Run(() => TryAsync(id, new { From = 8 })), Task.Run(() => TryAsync(id, new { To = 2 })));

            Assert.That(written, Is.EquivalentTo([true, false]));
        }

        async Task<bool> TryAsync(int id, object changes)
        {
            try
            {
                return await intervals.PatchAsync(id, changes) is not null;
            }
            catch (InvalidPatchException)
            {
                return false;
            }
        }
    }

    [Test]
    public void A_patch_that_other_writes_always_overtake_is_still_written()
    {
        Store("interval", "{ _id: 1, from: 3, to: 5 }");
        using var client = new OwnClient(
            ConnectionString, settings => settings.ClusterConfigurator = cluster => cluster.Subscribe<CommandStartedEvent>(Overtake));
        var intervals = new MongoRepositoryFactory(client.Database).Create<IMongoRepository<Interval, int>>();

        var patched = intervals.Patch(1, new { From = 4 });

        Assert.That((patched.From, patched.To), Is.EqualTo((4, 25)));

        void Overtake(CommandStartedEvent started)
        {
            if (started.CommandName == "findAndModify")
            {
                Database.GetCollection<BsonDocument>("interval").UpdateOne("{ _id: 1 }", "{ $inc: { to: 1 } }");
            }
        }
    }

    [Test]
    public void A_patch_that_meets_no_checking_code_takes_one_command()
    {
        var bookings = StoreBooking();
        Commands.Clear();

        bookings.Patch(1, Merge("""{ "note": "late", "tags": ["a"], "extra": 1 }"""));

        Assert.That(Commands.Names, Is.EqualTo(["findAndModify"]));
    }

    private static MergePatch Merge(string json) => new(JsonElement.Parse(json));

    private IMongoRepository<Booking, int> StoreBooking()
    {
        var bookings = Repository<Booking, int>(mongo => mongo.Map<Voucher>(_ => { }));
        bookings.Insert(new(1, null, new(1, 3, 5), new() { ["a"] = new() { Row = 1 } }, new Voucher(10)));
        return bookings;
    }
}
