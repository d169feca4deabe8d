using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Tenants;

public class RestrictedIndexTests : TenantTest
{
    private static readonly Collation IgnoringCase = new("en", strength: CollationStrength.Secondary);

    public sealed record Login(
        int Id,
        [TenantId] string Tenant,
        [property: Indexed(Unique = true)] string Name,
        [property: Indexed(Unique = true, Sparse = true)] string Email,
        [SoftDelete] DateTime? DeletedAt);

    [CompoundIndex("Tenant", "Deleted", "-N")]
    public sealed record Stub(int Id, [TenantId] string Tenant, int N, [SoftDelete] bool Deleted);

    [Document("stub")]
    public sealed record FilteredStub(int Id, string Tenant, int N, bool Deleted);

    public sealed record Voucher(int Id, [property: Indexed(Unique = true)] string Code, [SoftDelete] bool Deleted);

    public sealed record Slot(int Id, [TenantId] string Tenant, [property: Indexed(Unique = true, ExpireAfterSeconds = 60)] DateTime At);

    private static IEnumerable<Expression<Func<FilteredStub, bool>>> OnlyTheFirstTenant =>
    [
        stub => stub.Tenant == "acme",
        stub => new[] { "acme", "a.me", null }.Contains(stub.Tenant),
        stub => stub.Tenant != "ACME",
        stub => !new[] { "ACME" }.Contains(stub.Tenant),
        stub => stub.Tenant == "acme" || stub.Id < 0,
    ];

    [Test]
    public async Task A_unique_index_binds_the_live_documents_of_one_tenant_and_serves_their_look_ups()
    {
        var (acme, zeta) = (For("acme").Template, For("zeta").Template);
        await acme.EnsureIndexesAsync<Login>();
        await acme.EnsureIndexesAsync<Login>();
        acme.InsertAll(Enumerable.Range(1, 50).Select(id => new Login(id, null, $"n{id}", id < 25 ? $"e{id}" : null, null)));

        zeta.Insert(new Login(51, null, "n1", "e1", null));
        Assert.Throws<DuplicateKeyException>(() => acme.Insert(new Login(52, null, "n1", null, null)));
        Assert.Throws<DuplicateKeyException>(() => acme.Insert(new Login(52, null, "other", "e1", null)));
        acme.Remove<Login>(login => login.Id == 1);
        acme.Insert(new Login(52, null, "n1", "e1", null));

        Assert.That(Examined(() => acme.FindOne<Login>(login => login.Name == "n7")), Is.EqualTo(1));
        Assert.That(Examined(() => acme.FindOne<Login>(login => login.Email == "e7")), Is.EqualTo(1));
    }

    [Test]
    public async Task A_unique_index_under_a_bool_also_binds_documents_from_before_the_member()
    {
        Store("voucher", Enumerable.Range(1, 20).Select(id => $"{{ _id: {id}, code: 'c{id}' }}"));
        var template = new MongoRepositoryFactory(Database).Template;
        await template.EnsureIndexesAsync<Voucher>();

        template.Insert(new Voucher(21, "new", false));
        Assert.Throws<DuplicateKeyException>(() => template.Insert(new Voucher(22, "new", false)));
        template.Remove<Voucher>(voucher => voucher.Id == 21);
        template.Insert(new Voucher(22, "new", false));

        // Before 6.0, a partial index cannot list values.
        if (Database.RunCommand<BsonDocument>("{ buildInfo: 1 }")["versionArray"][0] >= 6)
        {
            Assert.Throws<DuplicateKeyException>(() => template.Insert(new Voucher(23, "c1", false)));
            Assert.That(Examined(() => template.FindOne<Voucher>(voucher => voucher.Code == "c7")), Is.EqualTo(1));
        }
    }

    [Test]
    public async Task A_compound_index_gives_the_order_under_the_filters([Values] bool isCollated)
    {
        Database.CreateCollection("stub", new() { Collation = isCollated ? IgnoringCase : null });
        Store("stub", Enumerable.Range(1, 400).Select(id =>
            $"{{ _id: {id}, tenant: 't{id % 2}', n: {id}{(id % 3 == 0 ? "" : id % 3 == 1 ? ", deleted: true" : ", deleted: false")} }}"));
        var template = For("t1", mongo => mongo.AddQueryFilter<FilteredStub>(_ => stub => stub.Tenant == "t1" && !stub.Deleted)).Template;
        await template.CreateIndexAsync<Stub>("{ tenant: 1, deleted: 1, n: -1 }");
        var newest = Sort.ByDescending("N");

        Assert.That(template.FindFirst<Stub>(_ => true, newest).N, Is.EqualTo(399));
        Assert.That(Examined(() => template.FindFirst<Stub>(_ => true, newest)), Is.LessThan(5));
        Assert.That(Examined(() => template.FindFirst<FilteredStub>(_ => true, newest)), Is.LessThan(5));
    }

    [TestCaseSource(nameof(OnlyTheFirstTenant))]
    public void A_default_collation_applies_to_the_query_and_not_to_its_filter(Expression<Func<FilteredStub, bool>> filter)
    {
        Database.CreateCollection("stub", new() { Collation = IgnoringCase });
        Store("stub", "{ _id: 1, tenant: 'acme', name: 'plan' }", "{ _id: 2, tenant: 'ACME', name: 'plan' }");
        var template = new MongoRepositoryFactory(Database, mongo => mongo.AddQueryFilter<FilteredStub>(_ => filter)).Template;

        Assert.That(template.Count<FilteredStub>("{ name: 'PLAN' }"), Is.EqualTo(1));
        Assert.That(Commands.Names, Is.EqualTo(["aggregate"]));
        Assert.Throws<DuplicateKeyException>(() => template.Save(new FilteredStub(2, "acme", 0, false)));
        Assert.That(template.UpdateFirst<FilteredStub>("{ _id: 2, tenant: 'acme' }", "{ $set: { n: 1 } }").MatchedCount, Is.Zero);
        Assert.That(template.Remove<FilteredStub>(_ => true), Is.EqualTo(1));
        AssertStored("stub", "{ _id: 2, tenant: 'ACME', name: 'plan' }");
    }

    [Test]
    public async Task A_unique_index_with_an_expiry_becomes_two()
    {
        var template = For("acme").Template;

        await template.EnsureIndexesAsync<Slot>();

        var indexes = (await template.ListIndexesAsync<Slot>()).Select(one => $"{one["name"]} {one.GetValue("expireAfterSeconds", "")}");
        Assert.That(indexes, Is.EquivalentTo(["_id_ ", "at_1 60", "tenant_1_at_1_unique "]));
    }

    [Test]
    public async Task A_text_index_can_start_with_the_tenant()
    {
        Store("stub", "{ _id: 1, tenant: 'acme', name: 'plan' }", "{ _id: 2, tenant: 'zeta', name: 'plan' }");
        var template = For("acme").Template;
        await template.CreateIndexAsync<Stub>("{ tenant: 1, name: 'text' }");

        Assert.That(template.Find(Builders<Stub>.Filter.Text("plan")).Select(stub => stub.Id), Is.EqualTo([1]));
    }

    /// <summary>How many documents the server examines for the one find that a call sends.</summary>
    private int Examined(Action call)
    {
        Commands.Clear();
        call();
        var find = new BsonDocument(Commands.Only("find").Where(part => part.Name is "find" or "filter" or "sort" or "limit"));
        var plan = Database.RunCommand<BsonDocument>(new BsonDocument { { "explain", find }, { "verbosity", "executionStats" } });
        return plan["executionStats"]["totalDocsExamined"].ToInt32();
    }
}
