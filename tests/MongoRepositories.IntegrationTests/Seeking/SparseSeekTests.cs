using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Seeking;

public class SparseSeekTests : SeekTest
{
    public class Crate
    {
        public int Id { get; set; }
        [Indexed(Sparse = true)] public List<BsonValue> Tags { get; set; }
        [Indexed(Sparse = true)] public Dictionary<string, int> Stock { get; set; }
        [Indexed(Sparse = true)] public List<string> Roles { get; set; } = ["guest"];
        [Indexed] public List<string> Notes { get; set; }
    }

    public interface ICrates : IRepository<Crate, int>
    {
        List<int> FindIdByTagsNotEmpty();
        long CountByTagsNotEmpty();
        List<int> FindIdByStockNotEmpty();
        List<int> FindIdByRolesNotEmpty();
        List<int> FindIdByNotesNotEmpty();
    }

    [SetUp]
    public void StoreCrates() => Fill("crate", Enumerable.Range(100, 100).Select(id => new BsonDocument("_id", id)));

    [Test]
    public void NotEmpty_on_a_list_reads_a_sparse_index_and_matches_as_without_it([Values] bool hasSafeDefaults)
    {
        string[] lists = ["['a']", "[null]", "[[]]", "[null, 'a']", "{ '0': 1 }", "[]", "null", "'a'", "{}"];
        Store("crate", lists.Select((list, id) => $"{{ _id: {id}, tags: {list} }}"));
        var crates = Crates(hasSafeDefaults);

        AssertExaminesAtMost(12, 9, () => Assert.That(crates.FindIdByTagsNotEmpty(), Is.EquivalentTo([0, 1, 2, 3, 4])), "Find");
        AssertExaminesAtMost(12, 9, () => Assert.That(crates.CountByTagsNotEmpty(), Is.EqualTo(5)), "Count");
    }

    [Test]
    public void NotEmpty_on_a_dictionary_reads_a_sparse_index([Values] bool hasSafeDefaults)
    {
        Store("crate", "{ _id: 1, stock: { a: 1 } }", "{ _id: 2, stock: {} }", "{ _id: 3, stock: null }");
        var crates = Crates(hasSafeDefaults);

        AssertExaminesAtMost(3, 3, () => Assert.That(crates.FindIdByStockNotEmpty(), Is.EqualTo([1])), "Find");
    }

    [Test]
    public void A_missing_list_that_loads_with_items_still_matches() =>
        Assert.That(Crates(hasSafeDefaults: true).FindIdByRolesNotEmpty(), Has.Count.EqualTo(100));

    [Test]
    public void An_index_of_every_document_is_not_walked()
    {
        var crates = Crates(hasSafeDefaults: false);

        Assert.That(Examined(() => crates.FindIdByNotesNotEmpty()), Is.EqualTo((0, 100)));
    }

    private ICrates Crates(bool hasSafeDefaults)
    {
        var factory = new MongoRepositoryFactory(Database, hasSafeDefaults ? mongo => mongo.UseSafeDefaults() : null);
        factory.Template.EnsureIndexes<Crate>();
        return factory.Create<ICrates>();
    }
}
