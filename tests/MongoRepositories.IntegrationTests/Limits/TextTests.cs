using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.AtTheLimits;

public class TextTests : LimitTest
{
    private static readonly string[] HalfPairs = ["x\uD800", "\uDC00x", "\uDC00\uD800", "😀\uD83D"];

    [Test]
    public void Text_with_NUL_is_found_on_every_route([Values] bool followsBackslash)
    {
        var text = followsBackslash ? "a\\\0b" : "a\0b";
        Nodes.InsertAll([new() { Id = 1, Text = text }, new() { Id = 2, Text = "a" }, new() { Id = 3, Text = @"a\x00b" }]);
        var pattern = text.Replace(@"\", @"\\", StringComparison.Ordinal);
        IEnumerable<Node>[] results =
        [
            Nodes.FindByTextContaining(text),
            Nodes.FindByTextRegex(pattern),
            Nodes.FindAll(node => node.Text.Contains(text)),
            Nodes.FindAll(node => node.Text.StartsWith(text) && node.Text.EndsWith(text)),
            Nodes.FindAll(node => node.Text.Equals(text, StringComparison.OrdinalIgnoreCase)),
            Nodes.AsQueryable().Where(node => node.Text.Contains(text)),
            Template.Find(Builders<Node>.Filter.Regex(node => node.Text, new BsonRegularExpression(pattern))),
            Template.Find<Node>(new BsonDocument("text", new BsonDocument("$regex", pattern))),
        ];

        Assert.That(results.Select(found => found.Select(node => node.Id).ToList()), Has.All.EqualTo(new[] { 1 }));
        Assert.That(Template.Remove<Node>(node => node.Text.Contains(text)), Is.EqualTo(1));
    }

    [Test]
    public void Half_a_surrogate_pair_in_a_query_is_refused([Range(0, 3)] int sample)
    {
        var text = HalfPairs[sample];
        Action[] calls =
        [
            () => Nodes.FindByTextIn([text]),
            () => Nodes.FindByTextContaining(text),
            () => Nodes.DeleteByTextIn([text]),
            () => Nodes.Among([text]),
            () => Nodes.FindAll(node => node.Text == text),
            () => _ = Nodes.AsQueryable().Count(node => node.Text == text),
            () => Nodes.FindAll(Sort.By($"Value.{text}")),
        ];

        Array.ForEach(calls, call => Refused<ArgumentException>(call, "half of a surrogate pair", "cut in the middle"));
    }

    [Test]
    public void Half_a_surrogate_pair_in_an_update_is_refused_as_in_a_save([Range(0, 3)] int sample)
    {
        var text = HalfPairs[sample];
        Action[] calls =
        [
            () => Nodes.Save(new() { Id = 1, Text = text }),
            () => Nodes.Patch(1, new { Text = text }),
            () => Nodes.Patch(1, new { Next = new { Text = text } }),
            () => Nodes.UpdateById(1, Builders<Node>.Update.Set(node => node.Text, text)),
            () => Template.BulkWrite<Node>(
                [new DeleteOneModel<Node>("{}"), new UpdateOneModel<Node>("{}", Builders<Node>.Update.Set(node => node.Text, text))]),
        ];

        Array.ForEach(calls, call => Refused<MappingException>(call, "half of a surrogate pair", "UTF-8"));
    }

    [Test]
    public void A_whole_surrogate_pair_is_stored_and_found()
    {
        Nodes.Insert(new() { Id = 1 });

        Nodes.Patch(1, new { Text = "😀x😀" });

        Assert.That(Nodes.FindByTextContaining("x😀"), Has.Count.EqualTo(1));
    }
}
