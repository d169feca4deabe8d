namespace MongoRepositories.IntegrationTests.Template;

public enum Grade { Low, High }

public class Shelf
{
    public int Id { get; set; }
    public string Name { get; set; }
}

public class Item
{
    public string Id { get; set; }
    [Field("n")] public string Name { get; set; }
    public string Owner { get; set; } = "us";
    public int Stock { get; set; }
    public Grade Grade { get; set; }
    public List<string> Tags { get; set; } = [];
    [DocumentReference] public Shelf Shelf { get; set; }
    [Version] public int Version { get; set; }
    [LastModifiedDate] public DateTime? Changed { get; set; }
}

/// <summary>Items a, b and c, and one of another owner that a query filter hides. The blocking run calls the twins.</summary>
public abstract class TemplateTest(Way way) : BothWaysTest(way)
{
    protected const string TextId = "0123456789abcdef01234567";

    protected IMongoTemplate Template { get; private set; }

    [SetUp]
    public void Arrange()
    {
        Store("shelf", "{ _id: 1, name: 'top' }");
        Store(
            "item",
            $"{{ _id: '{TextId}', n: 'a', owner: 'us', stock: 1, grade: 'Low', tags: ['x', 'y'], shelf: 1, version: 1 }}",
            "{ _id: 'b', n: 'b', owner: 'us', stock: 2, grade: 'High', tags: ['y'], version: 1 }",
            "{ _id: 'c', n: 'c', owner: 'us', stock: 3, grade: 'High', version: 1 }",
            "{ _id: 'h', n: 'hidden', owner: 'them', stock: 9, grade: 'High', tags: ['z'], version: 1 }");
        Template = Twin(Factory(mongo => mongo.AddQueryFilter<Item>(_ => item => item.Owner == "us")).Template);
    }

    protected static string Names(IEnumerable<Item> items) => string.Concat(items.Select(item => item.Name));

    protected string StoredStocks() =>
        string.Join(' ', Stored("item").Select(item => $"{item["n"]}{item["stock"]}").Order(StringComparer.Ordinal));
}
