namespace MongoRepositories.IntegrationTests.References;

/// <summary>The id of a referenced entity is stored with the reference, so a name can select it and sort by it.</summary>
public class PointerTests : DatabaseTest
{
    private IVoyages _voyages;

    public interface IVoyages : IMongoRepository<Voyage, int>
    {
        List<int?> FindFromCodeByOrderById();
        List<int?> FindToIdByOrderById();
        List<int> FindDistinctFromIdBy();
        List<int> FindDistinctToCodeBy();
        List<int> FindDistinctStopsIdBy();
        List<int> FindIdByOrderByFromIdDesc();
        Window<Voyage> FindTop2ByOrderByToId(ScrollPosition position);
    }

    public interface IBeyond : IRepository<Voyage, int>
    {
        List<int> FindFromTwinIdBy();
        List<Voyage> FindByOrderByFromTwinId();
    }

    [SetUp]
    public void StoreVoyages()
    {
        var (seven, eight, nine) = (new Port(7), new Port(8), new Port(9));
        _voyages = new MongoRepositoryFactory(Database).Create<IVoyages>();
        _voyages.InsertAll([new(1, seven, nine, [eight, nine]), new(2, eight, seven, [nine]), new(3, null, nine, [])]);
    }

    [Test]
    public void The_ids_are_selected_without_their_targets()
    {
        Assert.That(_voyages.FindFromCodeByOrderById(), Is.EqualTo(new int?[] { 7, 8, null }));
        Assert.That(_voyages.FindToIdByOrderById(), Is.EqualTo([9, 7, 9]));
        Assert.That(_voyages.FindDistinctFromIdBy(), Is.EqualTo([7, 8]));
        Assert.That(_voyages.FindDistinctToCodeBy(), Is.EqualTo([7, 9]));
        Assert.That(_voyages.FindDistinctStopsIdBy(), Is.EqualTo([8, 9]));
    }

    [Test]
    public void A_name_sorts_by_them()
    {
        var first = _voyages.FindTop2ByOrderByToId(ScrollPosition.Start);
        var second = _voyages.FindTop2ByOrderByToId(first.Next);

        Assert.That(_voyages.FindIdByOrderByFromIdDesc(), Is.EqualTo([2, 1, 3]));
        Assert.That(first.Content.Concat(second.Content).Select(voyage => voyage.Id), Is.EqualTo([2, 1, 3]));
    }

    [Test]
    public void An_id_behind_a_second_reference_is_refused()
    {
        var error = Assert.Throws<RepositoryDefinitionException>(() => new MongoRepositoryFactory(Database).Create<IBeyond>());

        Assert.That(error.Problems, Has.Count.EqualTo(2).And.All.Contains("From is a reference"));
    }

    public record Port([Id] int Code, [DocumentReference] Port? Twin = null);

    public record Voyage(int Id, [DocumentReference] Port? From, [DBRef] Port To, [DBRef] List<Port> Stops);
}
