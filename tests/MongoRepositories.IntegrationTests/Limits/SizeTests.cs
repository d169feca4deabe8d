using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.AtTheLimits;

public class SizeTests : LimitTest
{
    private const int SixteenMegabytes = 16 << 20;

    [Test]
    public void A_document_of_16_MB_is_stored_and_one_byte_more_is_refused()
    {
        var largest = Nodes.Insert(OfSize(SixteenMegabytes));

        Assert.That(Nodes.FindById(1).Data, Has.Length.EqualTo(largest.Data.Length));
        var error = Refused<MappingException>(() => Nodes.Insert(OfSize(SixteenMegabytes + 1)), "16 MB", "GridFS");
        Assert.That(error.Message, Does.Contain("Node"));
    }

    [Test]
    public void One_oversized_item_stops_its_batch_before_anything_is_written([Values] bool byListener)
    {
        var nodes = byListener ? Edited(document => document.Set("more", document["_id"] == 3 ? new byte[SixteenMegabytes] : [])) : Nodes;
        Node[] batch = [new() { Id = 2 }, new() { Id = 3, Data = byListener ? null : new byte[SixteenMegabytes] }, new() { Id = 4 }];

        var outcome = Refused<MappingException>(() => nodes.InsertAll(batch), "16 MB", "GridFS").Batch;

        Assert.That(outcome.FailedIndexes, Is.EqualTo([0, 1, 2]));
        Assert.That(batch.Select(node => node.Version), Has.All.Zero);
    }

    [Test]
    public void A_bulk_write_says_what_it_wrote_before_an_oversized_insert()
    {
        Nodes.Insert(new() { Id = 2 });
        WriteModel<Node>[] requests =
        [
            new UpdateOneModel<Node>("{ _id: 2 }", "{ $set: { text: 'done' } }"),
            new InsertOneModel<Node>(OfSize(SixteenMegabytes + 1)),
            new DeleteOneModel<Node>("{ _id: 2 }"),
        ];

        var outcome = Assert.Throws<MappingException>(() => Template.BulkWrite(requests)).Batch;

        Assert.That(new[] { outcome.WrittenIndexes, outcome.FailedIndexes }, Is.EqualTo(new int[][] { [0], [1, 2] }));
        Assert.That(Nodes.FindAll().Select(node => node.Text), Is.EqualTo(["done"]));
    }

    [Test]
    public void A_filter_of_16_MB_is_sent_and_a_larger_command_is_refused()
    {
        var overhead = new BsonDocument("text", "").ToBson().Length;
        var texts = Enumerable.Range(0, 60).Select(index => index + new string('x', 1 << 20)).ToList();
        var tooLarge = new BsonDocument("$set", new BsonDocument("data", new byte[SixteenMegabytes]));
        Action[] calls =
        [
            () => Template.Find(Filter(SixteenMegabytes + 1)),
            () => Nodes.FindByTextIn(texts),
            () => Nodes.DeleteByTextIn(texts),
            () => Nodes.UpdateById(1, tooLarge),
            () => Template.BulkWrite<Node>([new DeleteOneModel<Node>("{}"), new UpdateOneModel<Node>("{}", tooLarge)]),
        ];

        Assert.That(Template.Find(Filter(SixteenMegabytes)), Is.Empty);
        Array.ForEach(calls, call => Refused<ArgumentException>(call, "'node' is larger than MongoDB's limit of 16 MB", "in parts"));

        FilterDefinition<Node> Filter(int bytes) => new BsonDocument("text", new string('x', bytes - overhead));
    }

    [TestCase('x', 16_000)]
    [TestCase('é', 8_000)]
    [TestCase('.', 8_000)]
    public void A_pattern_of_16000_bytes_matches_and_a_longer_one_is_refused(char character, int most)
    {
        var text = new string(character, most);
        Nodes.Insert(new() { Id = 1, Text = text });

        Assert.That(Nodes.FindByTextContaining(text), Has.Count.EqualTo(1));
        var error = Refused<ArgumentException>(() => Nodes.FindByTextContaining(text + 'x'), "16000 bytes", "Search for less");
        Assert.That(error.ParamName, Is.EqualTo("text"));
        Refused<ArgumentException>(() => Nodes.FindByTextRegex(new string('x', 16_001)), "16000 bytes", "Search for less");
    }

    [Test]
    public void A_token_of_8192_characters_scrolls_and_a_longer_one_is_neither_made_nor_read()
    {
        // 6,144 bytes, less the token's own 10, and 20 for the array that holds the text and the id.
        const int LongestKey = 6114;
        string[] keys = [new('a', LongestKey), new('b', LongestKey + 1), "c"];
        Nodes.InsertAll(keys.Select((key, index) => new Node { Id = index + 1, Text = key }));

        var token = After(ScrollPosition.Start).Next.ToToken();
        var second = After(ScrollPosition.Parse(token));

        Assert.That((token.Length, second.Content[0].Id), Is.EqualTo((8192, 2)));
        Assert.That(After(ScrollPosition.Parse(second.Next.ToToken())).Content[0].Id, Is.EqualTo(3));
        Refused<FormatException>(() => ScrollPosition.Parse(token + "AAAA"), "longer than 8192 characters", "start again");
        Assert.That(After(second.Next).Content[0].Id, Is.EqualTo(3));

        Window<Node> After(ScrollPosition position) => Nodes.FindByVersionOrderByText(1, Limit.Of(1), position);
    }

    private static Node OfSize(int bytes)
    {
        var overhead = new BsonDocument { { "_id", 1 }, { "data", Array.Empty<byte>() }, { "version", 1 } }.ToBson().Length;
        return new() { Id = 1, Data = new byte[bytes - overhead] };
    }
}
