using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Tenants;

public class TenantReadTests : TenantTest
{
    public sealed record Lease(int Id, [TenantId] string Tenant, int N, [SoftDelete] bool Deleted);

    public sealed record Pin(int Id, [DocumentReference] Lease Lease);

    public interface ILeases : IMongoRepository<Lease, int>
    {
        IAsyncEnumerable<Lease> StreamByOrderById();

        [IgnoreQueryFilters]
        List<int> FindIdByOrderById();

        [IgnoreQueryFilters(QueryFilterNames.Tenant)]
        List<int> ReadIdByOrderById();

        [IgnoreQueryFilters("Small")]
        List<int> GetIdByOrderById();

        [IgnoreQueryFilters(QueryFilterNames.SoftDelete)]
        IEnumerable<int> Nested()
        {
            foreach (var id in ReadIdByOrderById())
            {
                yield return id;
            }
        }

        [IgnoreQueryFilters("Smal")]
        long CountByN(int n);
    }

    public interface IPins : IMongoRepository<Pin, int>
    {
        long CountByLeaseN(int n);
    }

    public interface IOwned
    {
        [TenantId] string Tenant { get; }
    }

    public sealed record MarkedInInterface(int Id, string Tenant) : IOwned;

    public sealed record ManyTenants(int Id, [TenantId] string[] Tenants);

    public sealed record TwoTenants(int Id, [TenantId] string One, [TenantId] string Other);

    public sealed record NeverNull(int Id, [SoftDelete] DateTime DeletedAt);

    [SetUp]
    public void StoreLeases() => Store(
        "lease",
        "{ _id: 1, tenant: 'acme', n: 1 }",
        "{ _id: 2, tenant: 'zeta', n: 2 }",
        "{ _id: 3, tenant: 'acme', n: 3, deleted: true }",
        "{ _id: 4, tenant: 'acme', n: 40 }",
        "{ _id: 5, n: 5 }",
        "{ _id: 6, tenant: 'zeta', n: 6, deleted: true }");

    [Test]
    public void Each_filter_is_ignored_on_its_own_and_the_tenants_only_by_name()
    {
        var factory = For("acme", mongo => mongo.AddQueryFilter<Lease>("Small", _ => lease => lease.N < 10));
        var (leases, template) = (factory.Create<ILeases>(), factory.Template);

        Assert.That(leases.FindIdByOrderById(), Is.EqualTo([1, 3, 4]));
        Assert.That(leases.ReadIdByOrderById(), Is.EqualTo([1, 2, 5]));
        Assert.That(leases.GetIdByOrderById(), Is.EqualTo([1, 4]));
        Assert.That(leases.Nested(), Is.EqualTo([1, 2, 3, 5, 6]));
        Assert.That(IdsOf(template.IgnoringFilters()), Is.EqualTo([1, 3, 4]));
        Assert.That(IdsOf(template.IgnoringFilters("Small").InCollection("lease").IgnoringFilters("Tenant")), Is.EqualTo([1, 2, 4, 5]));
        Assert.That(IdsOf(template), Is.EqualTo([1]));
    }

    [Test]
    public void A_name_that_no_filter_has_is_refused()
    {
        var factory = For("acme");

        Assert.That(() => factory.Template.IgnoringFilters("tenant"), Throws.ArgumentException.With.Message.Contains("'Tenant'"));
        Assert.That(() => factory.Create<ILeases>().CountByN(1), Throws.InvalidOperationException.With.Message.Contains("'Smal'"));
    }

    [TestCase(null)]
    [TestCase("")]
    public void No_tenant_is_an_error(string tenant)
    {
        var leases = For(tenant).Create<ILeases>();

        Assert.That(() => leases.Count(), Throws.InvalidOperationException.With.Message.Contains("gave no tenant"));
        Assert.That(() => leases.Insert(new(9, "acme", 9, false)), Throws.InvalidOperationException);
        Assert.That(() => For(1).Create<ILeases>().DeleteAll(), Throws.InvalidOperationException.With.Message.Contains("Register an"));
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public async Task The_tenant_is_asked_once_when_a_stream_or_a_query_runs()
    {
        var tenant = new FixedTenant<string>("acme");
        var leases = Asking(tenant).Create<ILeases>();
        var (stream, query) = (leases.StreamByOrderById(), leases.AsQueryable().Select(lease => lease.Id));

        tenant.Id = "zeta";

        Assert.That(await stream.Select(lease => lease.Id).ToListAsync(), Is.EqualTo([2]));
        Assert.That(query.ToList(), Is.EqualTo([2]));
        Assert.That(tenant.Asked, Is.EqualTo(2));
    }

    [Test]
    public void A_reference_does_not_reach_another_tenant()
    {
        Store("pin", "{ _id: 1, lease: 1 }", "{ _id: 2, lease: 2 }");
        var pins = For("acme").Create<IPins>();

        Assert.That(pins.FindAll(Sort.By("Id")).Select(pin => pin.Lease?.Id), Is.EqualTo(new int?[] { 1, null }));
        Assert.That((pins.CountByLeaseN(1), pins.CountByLeaseN(2)), Is.EqualTo((1, 0)));
    }

    [Test]
    public void Each_side_of_a_Concat_keeps_its_own_filters()
    {
        var template = For("acme").Template;
        var deleted = template.IgnoringFilters().AsQueryable<Lease>().Where(lease => lease.Deleted);

        Assert.That(template.AsQueryable<Lease>().Concat(deleted).Select(lease => lease.Id).ToList(), Is.EquivalentTo([1, 4, 3]));
    }

    [Test]
    public async Task Normalizing_rewrites_only_the_tenants_documents()
    {
        Store("lease", "{ _id: 7, tenant: 'acme', n: 7.0 }", "{ _id: 8, tenant: 'zeta', n: 8.0 }");

        await For("acme").Template.NormalizeAsync<Lease>();

        Assert.That(Stored("lease")[^2..].Select(lease => lease["n"].BsonType), Is.EqualTo([BsonType.Int32, BsonType.Double]));
    }

    [Test]
    public void An_attribute_that_could_not_do_its_work_is_refused()
    {
        var template = For("acme").Template;

        Assert.That(() => template.FindById<MarkedInInterface>(1), Refused("[TenantId] on IOwned.Tenant marks nothing"));
        Assert.That(() => template.FindById<ManyTenants>(1), Refused("must hold one value"));
        Assert.That(() => template.FindById<TwoTenants>(1), Refused("must mark one element"));
        Assert.That(() => template.FindById<NeverNull>(1), Refused("Make it bool, DateTime?"));

        static NUnit.Framework.Constraints.Constraint Refused(string text) =>
            Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains(text);
    }

    private static IEnumerable<int> IdsOf(IMongoTemplate template) => template.Find<Lease>(_ => true, Sort.By("Id")).Select(one => one.Id);
}
