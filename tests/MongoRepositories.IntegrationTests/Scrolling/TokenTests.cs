using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.Json;
using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Scrolling;

public class TokenTests : DatabaseTest
{
    // Sorted by { a: 1, _id: 1 }: after the keys ["x", 2], and before them.
    private const string Forward = "AQCrUZ1sFQAAAAIwAAIAAAB4ABAxAAIAAAAAPCgqGw", Backward = "AQGrUZ1sFQAAAAIwAAIAAAB4ABAxAAIAAAAADJfQpA";

    private IMixed _mixed;

    [SetUp]
    public void StoreRows()
    {
        Database.GetCollection<BsonDocument>("mixed")
            .InsertMany(Enumerable.Range(1, 3).Select(id => new BsonDocument { { "_id", id }, { "serial", id }, { "a", "x" } }));
        _mixed = new MongoRepositoryFactory(Database).Create<IMixed>();
    }

    [Test]
    public void Tokens_are_written_in_format_1()
    {
        var middle = Read(Read(ScrollPosition.Start).Next);

        Assert.That((middle.Next.ToToken(), middle.Previous.ToToken()), Is.EqualTo((Forward, Backward)));
        Assert.That(ScrollPosition.Start.ToToken(), Is.EqualTo("AQAAAAAABQAAAADfe6Az"));
        Assert.That(ScrollPosition.End.ToToken(), Is.EqualTo("AQEAAAAABQAAAACFGXE1"));
    }

    [TestCase(Forward, 3)]
    [TestCase(Backward, 1)]
    public void Tokens_of_format_1_are_read(string token, int serial) =>
        Assert.That(Read(ScrollPosition.Parse(token)).Content.Single().Serial, Is.EqualTo(serial));

    [Test]
    public void In_JSON_a_position_is_its_token()
    {
        var window = new Window<int>([7], ScrollPosition.Parse(Forward), null);
        var json = JsonSerializer.Serialize(window);

        Assert.That(json, Is.EqualTo($$"""{"Content":[7],"Next":"{{Forward}}","Previous":null}"""));
        Assert.That(JsonSerializer.Deserialize<Window<int>>(json), Is.EqualTo(window));
        Assert.That(() => JsonSerializer.Deserialize<ScrollPosition>("\"x\""), Throws.TypeOf<JsonException>());
        Assert.That(() => JsonSerializer.Deserialize<ScrollPosition>("1"), Throws.TypeOf<JsonException>());
    }

    [Test]
    public void A_token_with_any_character_changed_added_or_removed_is_refused()
    {
        var damaged = Enumerable.Range(0, Forward.Length).SelectMany(at => "Az9_-=+ \n%é\0"
            .SelectMany(letter => new[] { Forward.Insert(at + 1, $"{letter}"), Forward.Remove(at, 1).Insert(at, $"{letter}") })
            .Concat([Forward[..at], Forward.Remove(at, 1)]));

        foreach (var token in damaged.Where(token => token != Forward))
        {
            Assert.Throws<FormatException>(() => ScrollPosition.Parse(token), token);
        }
    }

    [Test]
    public void A_mutated_token_with_a_right_checksum_is_refused_or_only_carries_values()
    {
        var random = new Random(4);
        var original = Body(BsonDocument.Parse("{ $ne: 'x', in: [1.5, { $gt: null }, BinData(0, 'AQI=')] }"), 2);
        var (refused, sent) = (0, 0);
        for (var round = 0; round < 3000; round++)
        {
            var bytes = original.ToList();
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var at = random.Next(bytes.Count);
                bytes.RemoveRange(at, random.Next(8) == 0 ? 0 : 1);
                bytes.InsertRange(at, random.Next(8) == 0 ? [] : [(byte)random.Next(random.Next(2) == 0 ? 20 : 256)]);
            }

            if (!ScrollPosition.TryParse(Seal([.. bytes]), out var position))
            {
                refused++;
            }
            else if (sent < 150 && FilterSent(position) is { } filter)
            {
                sent++;
                AssertOnlyComparisons(filter);
            }
        }

        Assert.That((refused > 1000, sent), Is.EqualTo((true, 150)));
    }

    [Test]
    public void A_key_that_looks_like_an_operator_is_compared_as_a_document()
    {
        var position = ScrollPosition.Parse(Seal(Body(BsonDocument.Parse("{ $ne: null }"), 0)));

        Assert.That(Read(position).Content, Is.Empty, "every text is sorted before every document");
    }

    [Test]
    public void Patterns_code_arrays_and_deep_or_long_keys_are_refused()
    {
        var deep = Enumerable.Range(0, 50).Aggregate(new BsonDocument(), (inner, _) => new("d", inner));
        BsonValue[] keys = [new BsonRegularExpression(".*"), new BsonJavaScript("1"), new BsonArray { 1 }, deep, new string('x', 7000)];

        Assert.That(keys.Select(key => ScrollPosition.TryParse(Seal(Body(key, 1)), out _)), Is.All.False);
    }

    private static byte[] Body(BsonValue key, BsonValue id) =>
        [.. Base64Url.DecodeFromChars(Forward)[..6], .. new BsonDocument { { "0", key }, { "1", id } }.ToBson()];

    private static string Seal(byte[] body) => Base64Url.EncodeToString([.. body, .. SHA256.HashData(body)[..4]]);

    private static void AssertOnlyComparisons(BsonDocument filter)
    {
        var tests = filter["$or"].AsBsonArray.SelectMany(branch => branch.AsBsonDocument).ToList();
        var operators = tests.Where(test => !test.Value.IsBsonNull).Select(test => test.Value.AsBsonDocument.Names.Single());

        Assert.That(filter.Names, Is.EqualTo(["$or"]));
        Assert.That(tests.Select(test => test.Name), Is.All.AnyOf("a", "_id"));
        Assert.That(operators, Is.All.AnyOf("$eq", "$gt", "$gte", "$lt", "$type"));
    }

    private Window<Mixed> Read(ScrollPosition position) => _mixed.FindBy(Sort.By("A"), Limit.Of(1), position);

    private BsonDocument FilterSent(ScrollPosition position)
    {
        Commands.Clear();
        try
        {
            Read(position);
        }
        catch (Exception error) when (error is InvalidScrollPositionException or DataAccessException)
        {
            // These are the library's own errors; any other fails the test.
        }

        return Commands.All.SingleOrDefault()?["filter"].AsBsonDocument;
    }
}
