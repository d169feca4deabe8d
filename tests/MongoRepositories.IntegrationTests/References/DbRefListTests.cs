namespace MongoRepositories.IntegrationTests.References;

public sealed class DbRefListTests : DatabaseTest
{
    public sealed record Stall(int Id);

    public sealed record Market(int Id, [DBRef] List<Stall> Stalls);

    public interface IMarkets : IMongoRepository<Market, int>
    {
        List<Market> FindByStallsIdBetween(int low, int high);
    }

    private IMarkets _markets;

    [SetUp]
    public void Seed()
    {
        var factory = new MongoRepositoryFactory(Database);
        var stalls = factory.Template.SaveAllAsync<Stall>([new(1), new(5), new(9)]).Result;
        _markets = factory.Create<IMarkets>();
        _markets.SaveAll([new(1, [stalls[0]]), new(2, [stalls[0], stalls[2]]), new(3, [stalls[1]])]);
    }

    [Test]
    public void A_lambda_compares_the_ids_in_the_list()
    {
        Assert.That(_markets.FindAll(market => market.Stalls.Any(stall => stall.Id > 3)).Select(Id), Is.EquivalentTo(new[] { 2, 3 }));
        Assert.That(_markets.FindAll(market => market.Stalls.Any(stall => stall.Id == 1)).Select(Id), Is.EquivalentTo(new[] { 1, 2 }));
        Assert.That(_markets.FindAll(market => !market.Stalls.Any(stall => stall.Id > 3)).Select(Id), Is.EquivalentTo(new[] { 1 }));
    }

    [Test]
    public void What_the_server_cannot_ask_of_one_item_is_refused()
    {
        static NUnit.Framework.Constraints.IResolveConstraint Refusal() =>
            Throws.TypeOf<NotSupportedException>().With.Message.Contains("[DocumentReference]");

        Assert.That(() => _markets.FindAll(market => market.Stalls.Any(stall => stall.Id != 1)), Refusal());
        Assert.That(() => _markets.FindAll(market => market.Stalls.Any(stall => stall.Id > 3 && stall.Id < 7)), Refusal());
        Assert.That(() => _markets.FindByStallsIdBetween(3, 7), Refusal());
    }

    private static int Id(Market market) => market.Id;
}
