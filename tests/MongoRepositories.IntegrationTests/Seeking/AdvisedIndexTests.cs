using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Seeking;

public class AdvisedIndexTests : SeekTest
{
    private const int Rows = 600;

    private static readonly Dictionary<string, Func<IParts, int>> Calls = new()
    {
        [nameof(IParts.FindTop5ByKindOrderByPriceDesc)] = parts => parts.FindTop5ByKindOrderByPriceDesc("k1").Count,
        [nameof(IParts.FindByKindAndSerialLessThan)] = parts => parts.FindByKindAndSerialLessThan("k1", 15).Count,
        [nameof(IParts.FindByKindOrderByPriceDesc)] = parts => parts.FindByKindOrderByPriceDesc("k1", PageRequest.Of(0, 5)).Content.Count,
        [nameof(IParts.FindByKind)] = parts => parts.FindByKind("k1", PageRequest.Of(0, 5)).Content.Count,
        [nameof(IParts.ReadByKindOrderByPrice)] = parts =>
            parts.ReadByKindOrderByPrice("k1", Limit.Of(5), ScrollPosition.Start).Content.Count,
        [nameof(IParts.FindTop5ByStatusOrderBySerial)] = parts => parts.FindTop5ByStatusOrderBySerial("done").Count,
        [nameof(IParts.FindByStatusAndName)] = parts => parts.FindByStatusAndName("done", "Part 7").Count,
        [nameof(IParts.FindByActiveTrueAndSerial)] = parts => parts.FindByActiveTrueAndSerial(7).Count,
        [nameof(IParts.FindByNameIgnoreCaseOrderByPrice)] = parts => parts.FindByNameIgnoreCaseOrderByPrice("PART 7").Count,
        [nameof(IParts.FindByNameOrSerial)] = parts => parts.FindByNameOrSerial("Part 7", 8).Count,
        [nameof(IParts.FindByTagsContainingAndNotesNotEmpty)] = parts => parts.FindByTagsContainingAndNotesNotEmpty("t7").Count,
        [nameof(IParts.FindByLabelNull)] = parts => parts.FindByLabelNull().Count,
        [nameof(IParts.FindByCode)] = parts => parts.FindByCode("c7").Count,
        [nameof(IParts.Declared)] = parts => parts.Declared("k1", 15).Count,
    };

    public record Part(int Id, string Kind, int Serial, int Price, string Name, List<string> Tags, List<string> Notes)
    {
        [Indexed] public string Status { get; init; }
        [Indexed] public bool Active { get; init; }
        [Indexed(Sparse = true, Name = "labelled")] public string Label { get; init; }
        [Indexed(Collation = "fr", Name = "french")] public string Code { get; init; }
    }

    public interface IParts : IRepository<Part, int>
    {
        List<Part> FindTop5ByKindOrderByPriceDesc(string kind);
        List<Part> FindByKindAndSerialLessThan(string kind, int serial);
        Slice<Part> FindByKindOrderByPriceDesc(string kind, PageRequest page);
        Slice<Part> FindByKind(string kind, PageRequest page);
        Window<Part> ReadByKindOrderByPrice(string kind, Limit size, ScrollPosition at);
        List<Part> FindTop5ByStatusOrderBySerial(string status);
        List<Part> FindByStatusAndName(string status, string name);
        List<Part> FindByActiveTrueAndSerial(int serial);
        List<Part> FindByNameIgnoreCaseOrderByPrice(string name);
        List<Part> FindByNameOrSerial(string name, int serial);
        List<Part> FindByTagsContainingAndNotesNotEmpty(string tag);
        List<Part> FindByLabelNull();
        List<Part> FindByCode(string code);
        [Query("{ Serial: { $lt: ?1 }, Kind: ?0 }")] List<Part> Declared(string kind, int serial);
    }

    public record Ticket(int Id, [TenantId] string Tenant, [SoftDelete] DateTime? Deleted, [Indexed(Unique = true)] string Code, int Rank);

    public interface ITickets : IRepository<Ticket, int>
    {
        List<Ticket> FindByCode(string code);
        List<Ticket> FindTop5ByOrderByRankDesc();
        [IgnoreQueryFilters(QueryFilterNames.Tenant)] List<Ticket> ReadByCode(string code);
    }

    private static IEnumerable<string> Methods => Calls.Keys;

    [TestCaseSource(nameof(Methods))]
    public async Task The_advised_index_serves_its_method(string method)
    {
        Fill("part", Enumerable.Range(0, Rows).Select(PartNumbered));
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddRepository<IParts>());
        await factory.Template.EnsureIndexesAsync();
        var (parts, indexes) = (factory.Create<IParts>(), Database.GetCollection<BsonDocument>("part").Indexes);

        foreach (var advice in AdviceFor(method))
        {
            indexes.CreateOne(new CreateIndexModel<BsonDocument>(advice.Keys));
        }

        Assert.That(AdviceFor(method), Is.Not.Empty);
        AssertExaminesAtMost(keys: 12, documents: 8, () => Assert.That(Calls[method](parts), Is.Positive), method);
    }

    [TestCaseSource(nameof(Methods))]
    public void Declaring_the_advised_index_ends_the_advice(string method)
    {
        var declarations = AdviceFor(method).Select(advice => advice.Declaration.Split('"').Where((_, index) => index % 2 == 1));
        var attributes = declarations.Select(keys => new CompoundIndexAttribute([.. keys])).ToList();

        var after = AdviceFor(method, mongo => mongo.Map<Part>(part => attributes.ForEach(attribute => part.Annotate(attribute))));

        Assert.That(after, Is.Empty);
    }

    [Test]
    public void The_advice_knows_that_a_query_is_kept_to_one_tenant()
    {
        var advice = new RepositoryInspector(mongo => mongo.AddRepository<ITickets>()).FindUnindexedMethods();

        Assert.That(
            advice.Select(one => $"{one.Method.Name}: {string.Join(", ", one.Keys)}"),
            Is.EqualTo(["FindTop5ByOrderByRankDesc: tenant=1, rank=-1", "ReadByCode: code=1"]));
    }

    private static List<IndexAdvice> AdviceFor(string method, Action<MongoRepositoriesBuilder> configure = null) =>
    [
        .. new RepositoryInspector(mongo => (configure ?? (_ => { }))(mongo.AddRepository<IParts>()))
            .FindUnindexedMethods().Where(advice => advice.Method.Name == method),
    ];

    private static BsonDocument PartNumbered(int number) => new()
    {
        { "_id", number },
        { "kind", $"k{number % 3}" },
        { "serial", number },
        { "price", number % 4 },
        { "name", $"Part {number}" },
        { "tags", new BsonArray { $"t{number}" } },
        { "notes", new BsonArray { "note" } },
        { "status", "done" },
        { "active", true },
        { "label", "label", number != 7 },
        { "code", $"c{number}" },
    };
}
