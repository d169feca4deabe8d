using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace MongoRepositories.IntegrationTests.Warnings;

public class MethodWarningTests : DatabaseTest
{
    [Test]
    public void A_doubtful_name_is_logged_and_runs_as_it_did()
    {
        using var services = new ServiceCollection().AddFakeLogging().BuildServiceProvider();
        var leases = new MongoRepositoryFactory(Database, null, services).Create<ILeases>();
        leases.Save(new Lease(1, "ann", Expired: false));

        Assert.That(leases.DeleteExpiredByOwner("ann"), Is.EqualTo(1));
        Assert.That(
            services.GetFakeLogCollector().GetSnapshot().Where(entry => entry.Id == 100).Select(entry => entry.Message),
            Has.Exactly(1).Items.And.All.StartsWith("IgnoredSubject: ILeases.DeleteExpiredByOwner: 'Expired'"));
    }

    [Test]
    public void Strict_refuses_a_scanned_fake_that_replaces_a_built_in_member() => Assert.That(
        () => new MongoRepositoryFactory(Database, Scan).Create<IFakedLeases>(),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("InMemoryLeases, which replaces the built-in Save"));

    [Test]
    public void A_fragment_that_is_chosen_is_meant()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => Scan(mongo.AddFragment<ILeaseStore, InMemoryLeases>()));

        factory.Create<IFakedLeases>().Save(new Lease(1, "ann", Expired: false));

        Assert.That(Stored("lease"), Is.Empty);
    }

    private static void Scan(MongoRepositoriesBuilder mongo) =>
        mongo.Strict().AddRepositoriesFromAssemblyOf<Lease>(type => type == typeof(IFakedLeases));

    public record Lease(int Id, string Owner, bool Expired);

    public interface ILeases : IMongoRepository<Lease, int>
    {
        long DeleteExpiredByOwner(string owner);

        [AcceptWarning(WarningKind.IgnoredSubject)]
        long CountExpiredByOwner(string owner);
    }

    public interface ILeaseStore
    {
        Lease Save(Lease entity);
    }

    public interface IFakedLeases : IRepository<Lease, int>, ILeaseStore;

    public class InMemoryLeases : ILeaseStore
    {
        public Lease Save(Lease entity) => entity;
    }
}
