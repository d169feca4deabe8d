using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Tenants;

/// <summary>Runs for a query filter and for the attribute, on a class that has no repository and has not been used.</summary>
[TestFixture("filteredDeed")]
[TestFixture("markedDeed")]
public class JoinedCollectionTests(string deeds) : TenantTest
{
    private const string Join = "localField: 'deeds', foreignField: '_id', as: 'found'";

    public sealed record FilteredDeed(int Id, string Tenant, int Next);

    public sealed record MarkedDeed(int Id, [TenantId] string Tenant, int Next);

    public sealed record Binder(int Id, int[] Deeds);

    private IMongoTemplate Acme => For("acme", mongo => mongo.AddQueryFilter<FilteredDeed>(_ => deed => deed.Tenant == "acme")).Template;

    [SetUp]
    public void StoreDeeds()
    {
        Database.CreateCollection("binder", new() { Collation = new("en", strength: CollationStrength.Secondary) });
        Store("binder", "{ _id: 9, deeds: [1, 2, 3] }");
        Store(deeds, "{ _id: 1, tenant: 'acme', next: 2 }", "{ _id: 2, tenant: 'zeta', next: 3 }", "{ _id: 3, tenant: 'ACME', next: 1 }");
    }

    [TestCase($"{{ $lookup: {{ from: '@', {Join} }} }}")]
    [TestCase($"{{ $lookup: {{ from: '@', {Join}, pipeline: [{{ $sort: {{ _id: 1 }} }}] }} }}")]
    [TestCase("{ $lookup: { from: '@', let: { n: 0 }, pipeline: [{ $match: { $expr: { $gt: ['$_id', '$$n'] } } }], as: 'found' } }")]
    [TestCase("{ $lookup: { from: 'binder', pipeline: [{ $unionWith: '@' }], as: 'found' } }")]
    [TestCase("{ $graphLookup: { from: '@', startWith: '$deeds', connectFromField: 'next', connectToField: '_id', as: 'found' } }")]
    [TestCase("{ $unionWith: '@' }")]
    [TestCase("{ $unionWith: { coll: '@', pipeline: [{ $project: { tenant: 1 } }] } }")]
    [TestCase($"{{ $unionWith: {{ coll: 'binder', pipeline: [{{ $lookup: {{ from: '@', {Join} }} }}] }} }}")]
    [TestCase($"{{ $facet: {{ one: [{{ $lookup: {{ from: '@', {Join} }} }}], other: [{{ $unionWith: '@' }}] }} }}")]
    public void A_stage_reads_only_what_the_filters_of_its_collection_allow(string stage)
    {
        Assert.That(Run(Acme, stage), Does.Contain("acme").And.Not.Contain("zeta").And.Not.Contain("ACME"));
        Assert.That(Run(Acme.IgnoringFilters().IgnoringFilters(QueryFilterNames.Tenant), stage), Does.Contain("zeta"));
    }

    [Test]
    public void So_does_a_stage_in_a_LINQ_query()
    {
        var union = new BsonDocument("$unionWith", deeds);
        var foreign = Database.GetCollection<BsonDocument>(deeds);

        var appended = Acme.AsQueryable<Binder>().AppendStage<Binder, BsonDocument>(union).ToList();
        var joined = Acme.AsQueryable<Binder>().Lookup(foreign, (_, all) => all).Select(pair => pair.Results.Length).ToList();

        Assert.That(appended.Select(row => row["_id"].AsInt32), Is.EqualTo([9, 1]));
        Assert.That(joined, Is.EqualTo([1]));
    }

    [Test]
    public void A_collection_that_the_caller_chose_is_filtered_when_it_joins_itself()
    {
        Database.RenameCollection(deeds, "moved");
        var moved = Acme.InCollection("moved");

        var rows = deeds == "markedDeed" ? RowsOf<MarkedDeed>() : RowsOf<FilteredDeed>();

        Assert.That(rows.Select(row => row["_id"].AsInt32), Is.EqualTo([1, 1]));

        IReadOnlyList<BsonDocument> RowsOf<T>()
            where T : class => moved.Aggregate(PipelineDefinition<T, BsonDocument>.Create("{ $unionWith: 'moved' }"));
    }

    [TestCase("{ $out: '@' }")]
    [TestCase("{ $out: { db: '#', coll: '@' } }")]
    [TestCase("{ $merge: '@' }")]
    [TestCase("{ $merge: { into: '@' } }")]
    [TestCase("{ $merge: { into: { db: '#', coll: '@' } } }")]
    public void A_stage_cannot_write_to_a_filtered_collection(string stage)
    {
        // MongoDB 8.3 merges only between collections of one collation.
        Database.DropCollection("binder");
        Store("binder", "{ _id: 9, deeds: [1, 2, 3] }");

        Assert.That(() => Run(Acme, stage), Throws.TypeOf<NotSupportedException>().With.Message.Contains($"collection '{deeds}'"));
        Assert.That(Commands.Names, Is.Empty);

        Run(Acme.IgnoringFilters().IgnoringFilters(QueryFilterNames.Tenant), stage);
        Assert.That(Stored(deeds)[^1]["_id"].AsInt32, Is.EqualTo(9));
    }

    private string Run(IMongoTemplate template, string stage)
    {
        var named = stage.Replace("@", deeds).Replace("#", Database.DatabaseNamespace.DatabaseName);
        return new BsonArray(template.Aggregate(PipelineDefinition<Binder, BsonDocument>.Create(named))).ToJson();
    }
}
