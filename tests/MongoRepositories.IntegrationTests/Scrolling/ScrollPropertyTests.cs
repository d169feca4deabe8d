using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Scrolling;

public class ScrollPropertyTests(Way way) : BothWaysTest(way)
{
    private static readonly BsonValue[] Ids =
    [
        -3, 1, 2L, 2.5, new Decimal128(7.5m), 9007199254740993L, "", "1", "a", "B", "é", "$gt", new BsonDocument("k", 1),
        new BsonDocument("k", "x"), new BsonBinaryData([1]), new BsonBinaryData(new Guid(new byte[16]), GuidRepresentation.Standard),
        new ObjectId("000000000000000000000001"), new ObjectId("ff0000000000000000000001"), false, true, new BsonDateTime(-5),
        new BsonDateTime(5), new BsonTimestamp(1, 1),
    ];

    // A C# null stands for a missing field.
    private static readonly BsonValue[] Keys =
    [
        null, null, BsonNull.Value, BsonNull.Value, double.NaN, Decimal128.QNaN, double.NegativeInfinity, double.PositiveInfinity,
        0, -0.0, 1.0, 1L, BsonMinKey.Value, BsonMaxKey.Value, new BsonDocument(), new BsonDocument("k", new BsonArray { 1, "x" }),
        .. Ids,
    ];

    [Test]
    public async Task Scrolling_either_way_at_any_size_equals_one_sorted_read([Range(1, 14)] int seed)
    {
        var random = new Random(seed);
        var (firsts, seconds) = (random.GetItems(Keys, 9), random.GetItems(Keys, 4));
        Database.GetCollection<BsonDocument>("mixed").InsertMany(Ids.Select((id, serial) => new BsonDocument
        {
            { "_id", id },
            { "serial", serial },
            { "a", random.GetItems(firsts, 1)[0] ?? BsonUndefined.Value },
            { "b", random.GetItems(seconds, 1)[0] ?? BsonUndefined.Value },
        }).Select(document => new BsonDocument(document.Where(element => !element.Value.IsBsonUndefined))));
        var mixed = Create<IMixed>();
        var sort = new[] { "A", "B", "Id" }.Where(_ => random.Next(4) > 0)
            .Aggregate(Sort.Unsorted, (keys, key) => keys.And(random.Next(2) == 0 ? Sort.By(key) : Sort.ByDescending(key)));
        var below = random.Next(Ids.Length);
        var expected = mixed.FindSerialBySerialLessThanOrSerialGreaterThan(below, below + 1, PageRequest.Of(0, 100, sort));
        Assert.That(expected, Has.Count.GreaterThanOrEqualTo(Ids.Length - 2));

        foreach (var backward in new[] { false, true })
        {
            var size = random.GetItems([1, 1, 2, 3, 7, expected.Count, 50], 1)[0];
            var windows = await Walk.AllAsync(position => Read(size, position), backward);

            Assert.That(windows.SelectMany(window => window.Content), Is.EqualTo(expected), $"{sort}, size {size}, backward {backward}");
            Assert.That(windows, Has.Count.EqualTo((expected.Count + size - 1) / size));

            var turn = windows[random.Next(windows.Count)];
            var before = turn.Previous is null ? [] : (await Read(50, turn.Previous)).Content;
            var after = turn.Next is null ? [] : (await Read(50, turn.Next)).Content;
            Assert.That(before.Concat(turn.Content).Concat(after), Is.EqualTo(expected), "turning round");
        }

        Task<Window<int>> Read(int size, ScrollPosition position) =>
            mixed.FindSerialBySerialLessThanOrSerialGreaterThanAsync(below, below + 1, sort, Limit.Of(size), position);
    }
}
