using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Scrolling;

public class LongKeyTests : DatabaseTest
{
    // Sorted by { a: 1, _id: 1 }: after the keys ["1xxx…", 1].
    private const string Format2 =
        "AgCrUZ1sJAIAAAQwABUCAAACMADxAQAAMXh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4"
        + "eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4"
        + "eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4"
        + "eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4"
        + "eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4"
        + "eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eHh4eAAFMQAQAAAAANP-KUpNe6iFg89tsclsvpMAEDEAAQAAAACOYo20";

    private static readonly string Long = new('é', 7000);

    private INotes _notes;

    public record Note(BsonValue Id, int Serial, BsonValue A);

    public interface INotes : IMongoRepository<Note, BsonValue>
    {
        Window<Note> FindBySerialGreaterThan(int serial, Sort sort, Limit size, ScrollPosition position);
    }

    private static IEnumerable<TestCaseData> Keys =>
    [
        Case("text that differs at its start", index => $"{index}.*\0({Long}"),
        Case("text that differs at its end", index => $"{Long}{index}"),
        Case("ties", index => $"{Long}{index / 2}"),
        Case("characters of two units", index => $"x{string.Concat(Enumerable.Repeat("😀", 3000))}{index}"),
        Case("binary data", index => new BsonBinaryData([.. new byte[7000], (byte)index])),
        Case("documents", index => new BsonDocument { { "text", Long }, { "n", index } }),
        Case("deep documents", index => Enumerable.Range(0, 20).Aggregate(new BsonDocument("n", index), (inner, _) => new("d", inner))),
    ];

    private IMongoCollection<BsonDocument> Raw => Database.GetCollection<BsonDocument>("note");

    [SetUp]
    public void Create() => _notes = new MongoRepositoryFactory(Database).Create<INotes>();

    [TestCaseSource(nameof(Keys))]
    public void Tokens_lead_through_long_keys_in_both_directions(Func<int, BsonValue> key)
    {
        Insert(index => index, key);

        Assert.That(Walk(ScrollPosition.Start), Is.EqualTo([1, 2, 3, 4]));
        Assert.That(Walk(ScrollPosition.End), Is.EqualTo([4, 3, 2, 1]));
    }

    [TestCaseSource(nameof(Keys))]
    public void No_row_is_passed_over_when_the_row_of_a_token_is_deleted(Func<int, BsonValue> key)
    {
        Insert(index => index, key);
        Assert.That(Walk(ScrollPosition.Start, deletes: true), Is.EqualTo([1, 2, 3, 4]));

        Insert(index => index, key);
        Assert.That(Walk(ScrollPosition.End, deletes: true), Is.EqualTo([4, 3, 2, 1]));
    }

    [Test]
    public void The_id_can_be_long_too()
    {
        Insert(index => $"{Long}{index}", _ => Long);

        Assert.That(Walk(ScrollPosition.Start), Is.EqualTo([1, 2, 3, 4]));
    }

    [Test]
    public void Keys_can_be_too_large_to_repeat_in_a_command()
    {
        Insert(index => index, index => index == 1 ? BsonNull.Value : new string(index < 4 ? 'a' : 'b', index < 4 ? 70_000 : 9 << 20));

        Assert.That(Walk(ScrollPosition.End), Is.EqualTo([4, 3, 2, 1]));
        Assert.That(Walk(ScrollPosition.Start), Is.EqualTo([1, 2, 3, 4]));
    }

    [TestCase("{0}{1}", 3)]
    [TestCase("{1}{0}", 1)]
    [TestCase("{1}", 3)]
    public void After_a_delete_only_rows_that_start_like_a_lost_key_are_seen_again(string form, int next)
    {
        Insert(index => index, index => string.Format(null, form, index, Long));
        var token = Read(Read(ScrollPosition.Start).Next).Next.ToToken();
        Raw.DeleteOne("{ _id: 2 }");

        Assert.That(Read(ScrollPosition.Parse(token)).Content[0].Serial, Is.EqualTo(next));
    }

    [Test]
    public void Format_2_is_written_and_read()
    {
        Insert(index => index, index => $"{index}{new string('x', 1000)}");
        var next = Read(ScrollPosition.Start).Next;

        Assert.That(next.ToShortToken(), Is.EqualTo(Format2));
        Assert.That(ScrollPosition.Parse(next.ToToken()), Is.EqualTo(next), "the whole key, in format 1");
        Assert.That(Read(ScrollPosition.Parse(Format2)).Content[0].Serial, Is.EqualTo(2));
    }

    private static TestCaseData Case(string name, Func<int, BsonValue> key) => new TestCaseData(key).SetArgDisplayNames(name);

    private void Insert(Func<int, BsonValue> id, Func<int, BsonValue> key) => Raw.InsertMany(
        Enumerable.Range(1, 4).Select(index => new BsonDocument { { "_id", id(index) }, { "serial", index }, { "a", key(index) } }));

    private Window<Note> Read(ScrollPosition position) => _notes.FindBySerialGreaterThan(0, Sort.By("A"), Limit.Of(1), position);

    private List<int> Walk(ScrollPosition start, bool deletes = false)
    {
        List<int> seen = [];
        for (var token = start.ToToken(); token is not null && seen.Count < 9;)
        {
            Assert.That(token, Has.Length.AtMost(1024));
            var window = Read(ScrollPosition.Parse(token));
            seen.Add(window.Content.Single().Serial);
            token = (start.Equals(ScrollPosition.Start) ? window.Next : window.Previous)?.ToToken();
            if (deletes)
            {
                Raw.DeleteOne(new BsonDocument("serial", seen[^1]));
            }
        }

        return seen;
    }
}
