namespace MongoRepositories.IntegrationTests.Derived;

/// <summary>Arguments take the stored form of their property, whatever gives it.</summary>
public class ValueTypeTests : DatabaseTest
{
    private IOffers _offers;
    private Offer _small, _large;

    public readonly record struct Sku(string Text);

    public sealed record Money(long Cents);

    public readonly record struct Size(int Width, int Height);

    public sealed record Offer(int Id, Sku Sku, Money Price, Size? Size, float Weight, char Grade, byte[] Hash, HashSet<DayOfWeek> Days);

    public interface IOffers : IMongoRepository<Offer, int>
    {
        Offer? FindBySkuIn(params Sku[] skus);
        Offer? FindBySkuIgnoreCase(Sku sku);
        Offer? FindBySkuStartingWith(string prefix);
        Offer? FindByPriceBetween(Interval<Money> prices);
        Offer? FindBySize(Size size);
        Offer? FindBySizeWidthGreaterThan(int width);
        Offer? FindByWeight(float weight);
        Offer? FindByWeightLessThanEqual(decimal weight);
        Offer? FindByGradeBefore(char grade);
        Offer? FindByHash(byte[] hash);
        Offer? FindByHashIn(List<byte[]> hashes);
        Offer? FindByDaysContaining(DayOfWeek day);
    }

    [SetUp]
    public void StoreOffers()
    {
        _offers = new MongoRepositoryFactory(Database, builder => builder
            .AddConverter<Sku, string>(sku => sku.Text, text => new(text))
            .AddConverter<Money, long>(money => money.Cents, cents => new(cents))).Create<IOffers>();
        _small = _offers.Insert(new(1, new("ab-1"), new(900), new(1, 2), 0.1f, 'A', [1, 2], [DayOfWeek.Monday]));
        _large = _offers.Insert(new(2, new("cd-2"), new(10_000), new(8, 9), 0.2f, 'B', [2, 1], [DayOfWeek.Sunday]));
    }

    [Test]
    public void A_converted_value_is_matched_as_it_is_stored()
    {
        Offer[] found =
        [
            _offers.FindBySkuIn(_small.Sku, new("x")), _offers.FindBySkuIgnoreCase(new("AB-1")), _offers.FindBySkuStartingWith("ab"),
            _offers.FindByPriceBetween(Interval.ClosedOpen(_small.Price, _large.Price)),
        ];

        Assert.That(found.Select(offer => offer?.Id), Is.All.EqualTo(_small.Id));
    }

    [Test]
    public void Structs_floats_characters_bytes_and_sets_are_matched()
    {
        Offer[] found =
        [
            _offers.FindBySize(new(1, 2)), _offers.FindByWeight(0.1f), _offers.FindByWeightLessThanEqual(0.1m),
            _offers.FindByGradeBefore('B'), _offers.FindByHash([1, 2]), _offers.FindByHashIn([[1, 2], [1]]),
            _offers.FindByDaysContaining(DayOfWeek.Monday),
        ];

        Assert.That(found.Select(offer => offer?.Id), Is.All.EqualTo(_small.Id));
        Assert.That(_offers.FindBySizeWidthGreaterThan(1).Id, Is.EqualTo(_large.Id));
    }

    [Test]
    public void An_entity_is_an_example_of_itself() => Assert.That(_offers.FindOne(Example.Of(_large with { Id = 0 })).Id, Is.EqualTo(2));
}
