using MongoRepositories.IntegrationTests.Derived;

namespace MongoRepositories.IntegrationTests.Declared;

public class AggregatedRowTests : StoredDocumentsTest
{
    public sealed record Place([Field("c")] string City, string? N = null);

    public sealed record Stall(int Id, [Field("n")] string Name, int Market, decimal Rent, Place Place, List<Place> Stores);

    public sealed record Cheapest(int Id, string Name);

    public sealed record Share(int Market, decimal? Rent);

    public sealed record Town(string City, string? Name);

    public sealed record Located(string Name, Town Place, List<Town> Stores);

    public interface IStalls : IRepository<Stall, int>
    {
        [Aggregation("{ $sort: { Rent: 1 } }", "{ $group: { _id: '$Market', Id: { $first: '$Id' }, Name: { $first: '$Name' } } }")]
        List<Cheapest> CheapestOfEachMarket(Sort sort);

        [Aggregation("{ $match: { Id: ?0 } }", "{ $project: { Rent: { $divide: ['$Rent', 3] } } }")]
        decimal Third(int id);

        [Aggregation("{ $match: { Id: ?0 } }", "{ $project: { Market: 1, Rent: { $divide: ['$Rent', 3] } } }")]
        Share? ShareOf(int id);

        [Aggregation("{ $match: { Id: ?0 } }")]
        Located? Locate(int id);
    }

    private IStalls Stalls => With<IStalls>(
        "stall",
        "{ n: 'figs', market: 20, rent: NumberDecimal('0.2'), place: { c: 'Oslo', n: 'north' }, stores: [{ c: 'Moss' }] }",
        "{ n: 'eels', market: 20, rent: NumberDecimal('0.4') }",
        "{ n: 'nuts', market: 20, rent: NumberDecimal('0.4') }",
        "{ n: 'teas', market: 10, rent: NumberDecimal('9') }");

    [Test]
    public void A_member_named_Id_takes_the_field_of_that_name_and_not_the_key_of_the_group() =>
        Assert.That(Stalls.CheapestOfEachMarket(Sort.By("Id")), Is.EqualTo([new Cheapest(1, "figs"), new Cheapest(4, "teas")]));

    [Test]
    public void A_quotient_is_rounded_to_the_digits_that_a_decimal_has()
    {
        var stalls = Stalls;

        Assert.That(stalls.Third(1), Is.EqualTo(0.2m / 3));
        Assert.That(stalls.ShareOf(1), Is.EqualTo(new Share(20, 0.2m / 3)));
    }

    [Test]
    public void A_nested_DTO_is_filled_by_the_stored_names_of_the_class_that_is_embedded_there()
    {
        var located = Stalls.Locate(1)!;

        Assert.That((located.Name, located.Place), Is.EqualTo(("figs", new Town("Oslo", null))));
        Assert.That(located.Stores, Is.EqualTo([new Town("Moss", null)]));
    }
}
