using MongoRepositories.IntegrationTests.Support;

namespace MongoRepositories.IntegrationTests.Growth;

public class CacheGrowthTests : DatabaseTest
{
    private const string Mark = "sentByTheCaller";

    private static readonly Dictionary<string, Action<CacheGrowthTests, string>> Inputs = new()
    {
        ["sort names"] = (test, text) => test._items.FindAll(Sort.By($"Notes.{text}")),
        ["sort names of a derived query"] = (test, text) => test._items.FindByName("a", PageRequest.Of(0, 5, Sort.By($"Notes.{text}"))),
        ["sort names of a window"] = (test, text) =>
            test._items.FindTop5ByName("a", Sort.By($"Notes.{text}"), ScrollPosition.Start),
        ["unknown sort names"] = (test, text) => Assert.Throws<UnknownPropertyException>(() => test._items.FindAll(Sort.By(text))),
        ["patch keys"] = (test, text) => test._items.Patch("a", new { Notes = new Dictionary<string, string> { [text] = "x" } }),
        ["unknown patch keys"] = (test, text) =>
            Assert.Throws<UnknownPropertyException>(() => test._items.Patch("a", new Dictionary<string, object> { [text] = "x" })),
        ["collection names"] = (test, text) => test._factory.Template.InCollection(text).FindById<Item>("a"),
        ["refused distinct paths"] = (test, text) =>
            Assert.Throws<ArgumentException>(() => test._factory.Template.Distinct<Item, string>($"Notes.{text}")),
        ["distinct values"] = (test, text) => test._factory.Template.Distinct((Item item) => item.Name, item => item.Id != text),
        ["examples"] = (test, text) => test._items.FindAll(Example.Of(
            new Item { Name = text, Notes = new() { [text] = text } }, ExampleMatcher.MatchingAny<Item>().IgnoringCase())),
        ["examples from lambdas"] = (test, text) => test._items.FindAll(Example.From(() => new Item { Name = text })),
        ["patterns"] = (test, text) => test._items.FindByNameRegex(text),
        ["arguments of a declared query"] = (test, text) => test._items.Named(text),
        ["predicates"] = (test, text) => test._items.FindAll(item => item.Notes[text] == text),
        ["stored keys"] = (test, text) => test._items.FindById(test._items.Save(new() { Id = "b", Notes = new() { [text] = text } }).Id),
    };

    private MongoRepositoryFactory _factory;
    private IItemRepository _items;

    private static IEnumerable<string> Kinds => Inputs.Keys;

    [SetUp]
    public void CreateRepository()
    {
        _factory = new(Database);
        _items = _factory.Create<IItemRepository>();
        _items.Save(new() { Id = "a", Name = "a" });
    }

    [TestCaseSource(nameof(Kinds))]
    public void Nothing_is_kept_of(string kind)
    {
        // The runtime compiles a reflected call when it is made for the second time.
        Inputs[kind](this, Mark);
        Inputs[kind](this, Mark);
        var before = Kept();

        for (var number = 0; number < 20; number++)
        {
            Inputs[kind](this, $"{Mark}{number}");
        }

        Assert.That(Kept(), Is.EqualTo(before));
        var everything = Reachable.From([_factory, _items, .. Reachable.StaticFields()]);
        Assert.That(everything.OfType<string>().Where(text => text.Contains(Mark, StringComparison.OrdinalIgnoreCase)), Is.Empty);
    }

    [Test]
    public void What_is_kept_for_a_class_is_seen_by_these_tests()
    {
        var before = Kept();

        _factory.Template.GetSerializer<Other>();

        Assert.That(Kept(), Is.GreaterThan(before));
        Assert.That(Reachable.From(_factory).OfType<string>(), Does.Contain(nameof(Other.OnlyHere)));
    }

    private int Kept() => Reachable.From(_factory, _items).Count;

    public sealed class Item
    {
        public string Id { get; set; }

        public string Name { get; set; }

        public Dictionary<string, string> Notes { get; set; }
    }

    public sealed record Other(string OnlyHere);

    public interface IItemRepository : IMongoRepository<Item, string>
    {
        Page<Item> FindByName(string name, PageRequest page);

        Window<Item> FindTop5ByName(string name, Sort sort, ScrollPosition position);

        List<Item> FindByNameRegex(string pattern);

        [Query("{ name: ?0 }")]
        List<Item> Named(string name);
    }
}
