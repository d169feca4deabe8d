using MongoDB.Bson;

// Not ...Limits, which would hide the library's class of that name from other tests.
namespace MongoRepositories.IntegrationTests.AtTheLimits;

public class Node
{
    public int Id { get; set; }
    public string Text { get; set; }
    public Link Next { get; set; }
    public BsonValue Value { get; set; }
    public object Anything { get; set; }
    public byte[] Data { get; set; }
    [Version] public int Version { get; set; }
}

public class Link
{
    public string Text { get; set; }
    public Link Next { get; set; }
    public BsonValue Value { get; set; }

    public static Link Chain(int length, BsonValue last = null) =>
        length == 1 ? new() { Text = "end", Value = last } : new() { Next = Chain(length - 1, last) };

    public static Link Circle()
    {
        var link = new Link();
        return link.Next = link;
    }
}

public interface INodes : IMongoRepository<Node, int>
{
    List<Node> FindByTextContaining(string text);

    List<Node> FindByTextRegex(string pattern);

    List<Node> FindByTextIn(IEnumerable<string> texts);

    long DeleteByTextIn(IEnumerable<string> texts);

    List<Node> FindByValue(BsonValue value);

    List<Node> FindByAnything(object anything);

    [Query("{ Text: { $in: ?0 } }")]
    List<Node> Among(List<object> texts);

    [Query("{ Value: ?0 }")]
    List<Node> Holding(BsonDocument value);

    Window<Node> FindByVersionOrderByText(int version, Limit size, ScrollPosition position);
}

public static class Nested
{
    public static BsonDocument Document(int levels) => new("a", levels == 1 ? 1 : Document(levels - 1));

    public static BsonDocument Circle(string name)
    {
        var document = new BsonDocument();
        return document.Add(name, new BsonArray { document });
    }

    /// <summary>A node whose element nests so that the whole has so many levels. Made without recursion, as it may be very deep.</summary>
    public static byte[] Bytes(string element, int levels)
    {
        List<byte> bytes = [0, 0, 0, 0, 0x10, .. "_id\0"u8, 1, 0, 0, 0];
        List<int> starts = [0];
        for (var level = 1; level < levels; level++)
        {
            bytes.AddRange([3, .. System.Text.Encoding.UTF8.GetBytes(element), 0, 0, 0, 0, 0]);
            starts.Add(bytes.Count - 4);
        }

        byte[] whole = [.. bytes, .. new byte[levels]];
        for (var level = 0; level < levels; level++)
        {
            BitConverter.TryWriteBytes(whole.AsSpan(starts[level]), whole.Length - level - starts[level]);
        }

        return whole;
    }
}

public sealed class Editor(Action<BsonDocument> edit) : IEntityListener<Node>
{
    public ValueTask BeforeSaveAsync(Node entity, BsonDocument document, CancellationToken cancellationToken)
    {
        edit(document);
        return default;
    }
}
