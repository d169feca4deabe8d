using System.Collections.Immutable;

namespace MongoRepositories.IntegrationTests.References;

public class SetResultTests : DatabaseTest
{
    public interface IDancers : IRepository<Dancer, int>
    {
        HashSet<Dancer> FindByIdGreaterThan(int id);

        ImmutableHashSet<Dancer> FindByIdLessThan(int id);

        ISet<Dancer> FindAll();
    }

    [Test]
    public void A_result_that_is_a_set_can_hold_records_that_refer_to_each_other()
    {
        Store("dancer", "{ _id: 1, partner: 2 }", "{ _id: 2, partner: 1 }", "{ _id: 3 }");
        var dancers = new MongoRepositoryFactory(Database).Create<IDancers>();

        Assert.That(dancers.FindByIdGreaterThan(0).Select(dancer => dancer.Partner?.Id), Is.EquivalentTo(new int?[] { 2, 1, null }));
        Assert.That(dancers.FindByIdGreaterThan(2).Contains(new Dancer(3, null)), Is.True);
        Assert.That(dancers.FindByIdLessThan(3).Select(dancer => dancer.Id), Is.EquivalentTo([1, 2]));
        Assert.That(dancers.FindAll().Select(dancer => dancer.Id), Is.EquivalentTo([1, 2, 3]));
    }

    public record Dancer(int Id, [DocumentReference] Dancer Partner);
}
