namespace MongoRepositories.IntegrationTests.Derived;

/// <summary>A string id may be stored as an ObjectId, as the same digits in text, or as other text.</summary>
public class StringIdTests : StoredDocumentsTest
{
    private const string AsObjectId = "aaaabbbbccccddddeeee0001", AsText = "aaaabbbbccccddddeeee0002", Plain = "spring-sale";

    private ICoupons _coupons;

    public sealed record Coupon(string Id, Shop Shop);

    public sealed record Shop(string Id);

    public interface ICoupons : IRepository<Coupon, string>, IQueryByExampleExecutor<Coupon>
    {
        List<Coupon> FindCouponsById(string id);
        List<Coupon> FindByIdNot(string id);
        List<Coupon> FindByIdIn(params string[] ids);
        List<Coupon> FindByIdNotIn(params string[] ids);
        List<Coupon> FindByIdIgnoreCase(string id);
        List<Coupon> FindByIdInIgnoreCase(params string[] ids);
        List<Coupon> FindByIdNotInIgnoreCase(params string[] ids);
        List<Coupon> FindByIdGreaterThan(string id);
        List<Coupon> FindByIdBetween(Interval<string> ids);
        List<Coupon> FindByIdStartingWith(string prefix);
        List<Coupon> FindByIdEndingWithIgnoreCase(string suffix);
        List<Coupon> FindByIdNotContaining(string part);
        List<Coupon> FindByShopId(string id);
    }

    [SetUp]
    public void StoreCoupons() => _coupons = With<ICoupons>(
        "coupon",
        $"{{ _id: ObjectId('{AsObjectId}'), shop: {{ _id: '{AsText}' }} }}",
        $"{{ _id: '{AsText}', shop: {{ _id: ObjectId('{AsText}') }} }}",
        $"{{ _id: '{Plain}' }}");

    [Test]
    public void Equality_and_its_negations_see_every_form([Values(AsObjectId, AsText, Plain)] string id)
    {
        var others = new[] { AsObjectId, AsText, Plain }.Except([id]);

        Assert.That(Ids(_coupons.FindCouponsById(id)), Is.EqualTo([id]));
        Assert.That(Ids(_coupons.FindByIdIn(id, "other")), Is.EqualTo([id]));
        Assert.That(Ids(_coupons.FindByIdIgnoreCase(id.ToUpperInvariant())), Is.EqualTo([id]));
        Assert.That(Ids(_coupons.FindByIdInIgnoreCase(id.ToUpperInvariant(), "other")), Is.EqualTo([id]));
        Assert.That(Ids(_coupons.FindByIdNot(id)), Is.EqualTo(others));
        Assert.That(Ids(_coupons.FindByIdNotIn(id)), Is.EqualTo(others));
        Assert.That(Ids(_coupons.FindByIdNotInIgnoreCase(id.ToUpperInvariant())), Is.EqualTo(others));
    }

    [Test]
    public void A_range_with_hex_ends_sees_every_form()
    {
        Assert.That(Ids(_coupons.FindByIdGreaterThan(new('0', 24))), Is.EqualTo([AsObjectId, AsText, Plain]));
        Assert.That(Ids(_coupons.FindByIdGreaterThan(AsObjectId)), Is.EqualTo([AsText, Plain]));
        Assert.That(Ids(_coupons.FindByIdBetween(Interval.Closed(AsObjectId, AsText))), Is.EqualTo([AsObjectId, AsText]));
    }

    [Test]
    public void A_range_with_other_ends_sees_every_form()
    {
        Assert.That(Ids(_coupons.FindByIdGreaterThan("")), Is.EqualTo([AsObjectId, AsText, Plain]));
        Assert.That(Ids(_coupons.FindByIdGreaterThan("b")), Is.EqualTo([Plain]));
        Assert.That(Ids(_coupons.FindByIdBetween(Interval.ClosedOpen("$_id", AsText))), Is.EqualTo([AsObjectId]));
    }

    [Test]
    public void A_pattern_sees_every_form()
    {
        var starting = ExampleMatcher.MatchingAll<Coupon>().WithStringMatch(StringMatch.Starting);

        Assert.That(Ids(_coupons.FindByIdStartingWith("aaaa")), Is.EqualTo([AsObjectId, AsText]));
        Assert.That(Ids(_coupons.FindByIdEndingWithIgnoreCase("E0001")), Is.EqualTo([AsObjectId]));
        Assert.That(Ids(_coupons.FindByIdNotContaining("cccc")), Is.EqualTo([Plain]));
        Assert.That(Ids(_coupons.FindAll(Example.Of(new Coupon("aaaa", null), starting))), Is.EqualTo([AsObjectId, AsText]));
    }

    [Test]
    public void The_id_of_an_embedded_object_is_found_in_both_forms() =>
        Assert.That(Ids(_coupons.FindByShopId(AsText)), Is.EqualTo([AsObjectId, AsText]));

    private static IEnumerable<string> Ids(IEnumerable<Coupon> coupons) =>
        coupons.Select(coupon => coupon.Id).Order(StringComparer.Ordinal);
}
