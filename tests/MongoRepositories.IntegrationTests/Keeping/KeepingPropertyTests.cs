using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Keeping;

/// <summary>Stores random entities, puts unknown elements into every object of their documents, and then loads and saves them.</summary>
public class KeepingPropertyTests : KeepingTest
{
    private static readonly string[] Keys = ["a", "b", "c.d", "$e", "", "0"], UnknownNames = ["x", "y.z", "$w", "extra", "7"];

    [Test]
    public void Loading_and_saving_changes_nothing([Range(1, 3)] int seed, [Values] bool isTracked)
    {
        var (roots, documents) = Arrange(new Random(seed), isTracked);

        roots.SaveAll(roots.FindAll().Select(root => isTracked ? root : root with { }));

        Assert.That(Stored("root").Select(Text), Is.EqualTo(documents.Select(Text)));
    }

    [Test]
    public void Moving_changing_and_removing_items_changes_nothing_else([Range(4, 6)] int seed, [Values] bool isTracked)
    {
        var (roots, documents) = Arrange(new Random(seed), isTracked);
        foreach (var (root, document) in roots.FindAll(Sort.By("Id")).Zip(documents))
        {
            Edit(root.Node, document["node"].AsBsonDocument, new Random(seed + root.Id));
            roots.Save(root);
        }

        Assert.That(Stored("root").Select(Text), Is.EqualTo(documents.Select(Text)));
    }

    private static string Text(BsonDocument document) => document.ToJson();

    // Makes the same changes to an object and to its document.
    private static void Edit(Node node, BsonDocument document, Random random)
    {
        node.Number += random.Next(2);
        document["number"] = node.Number;
        if (node.Inner is not null)
        {
            Edit(node.Inner, document["inner"].AsBsonDocument, random);
        }

        foreach (var (key, value) in node.Map?.Where(entry => entry.Value is not null) ?? [])
        {
            Edit(value, document["map"][key].AsBsonDocument, random);
        }

        if (node.List is not null)
        {
            var items = node.List.Zip(document["list"].AsBsonArray).Where(_ => random.Next(5) > 0).OrderBy(_ => random.Next()).ToList();
            items.FindAll(item => item.First is not null).ForEach(item => Edit(item.First, item.Second.AsBsonDocument, random));
            (node.List, document["list"]) = (items.ConvertAll(item => item.First), new BsonArray(items.Select(item => item.Second)));
        }
    }

    private static Node NodeOf(Random random, int levels)
    {
        var node = random.Next(3) switch
        {
            0 => new Node(),
            1 => new Named { Name = Keys[random.Next(6)] },
            _ => new Keyed { Id = random.Next(4) },
        };
        node.Number = random.Next(2);
        node.Inner = Maybe(() => NodeOf(random, levels - 1));
        node.List = Maybe(() => Some(() => random.Next(8) == 0 ? null : NodeOf(random, levels - 1)));
        node.Map = Maybe(() => Some(() => Keys[random.Next(6)]).Distinct().ToDictionary(key => key, _ => NodeOf(random, levels - 1)));
        node.Grid = Maybe(() => Some(() => Some(() => new Cell(random.Next(2), Keys[random.Next(6)])).ToArray()));
        return node;

        T Maybe<T>(Func<T> make) => levels > 0 && random.Next(3) > 0 ? make() : default;

        List<T> Some<T>(Func<T> make) => [.. Enumerable.Range(0, random.Next(4)).Select(_ => make())];
    }

    private static void Inject(BsonValue value, Random random, bool isObject)
    {
        foreach (var item in value as BsonArray ?? [])
        {
            Inject(item, random, isObject: true);
        }

        foreach (var element in value as BsonDocument ?? [])
        {
            Inject(element.Value, random, isObject: element.Name != "map");
        }

        if (isObject && value is BsonDocument document && random.Next(4) > 0)
        {
            BsonValue[] values = [random.Next(), "$$ROOT", BsonNull.Value, new BsonDocument("number", 7), new BsonArray { 1.5 }];
            var place = random.Next(Math.Min(1, document.ElementCount), document.ElementCount + 1);
            document.InsertAt(place, new(UnknownNames[random.Next(UnknownNames.Length)], values[random.Next(values.Length)]));
        }
    }

    private (IMongoRepository<Root, int> Roots, List<BsonDocument> Documents) Arrange(Random random, bool isTracked)
    {
        var roots = Keeping<Root>(mongo => mongo.Map<Root>(root => _ = isTracked ? root.Annotate(new TrackChangesAttribute()) : root));
        roots.InsertAll(Enumerable.Range(1, 15).Select(id => new Root(id, NodeOf(random, levels: 3))));
        var documents = Stored("root");
        documents.ForEach(document => Inject(document["node"], random, isObject: true));
        documents.ForEach(document => document.Add("unknown", random.Next()));
        roots.DeleteAll();
        Database.GetCollection<BsonDocument>("root").InsertMany(documents);
        return (roots, documents);
    }

    public record Root(int Id, Node Node);

    public record struct Cell(int Row, string Text);

    public class Node
    {
        public int Number { get; set; }

        public Node Inner { get; set; }

        public List<Node> List { get; set; }

        public Dictionary<string, Node> Map { get; set; }

        public List<Cell[]> Grid { get; set; }
    }

    public class Named : Node
    {
        public string Name { get; set; }
    }

    public class Keyed : Node
    {
        public int Id { get; set; }
    }
}
