namespace MongoRepositories.IntegrationTests.Derived;

public class ConditionAttributeTests : DatabaseTest
{
    private ICarts Carts => new MongoRepositoryFactory(Database, mongo => mongo.Strict()).Create<ICarts>();

    [SetUp]
    public void StoreCarts()
    {
        Store("maker", "{ _id: 1, name: 'x', age: 1 }", "{ _id: 2, name: 'y', age: 2 }", "{ _id: 3, name: 'x', age: 2 }");
        Store(
            "cart",
            "{ _id: 1, owner: 'ann', total: 10, scores: [1, 9], makers: [1, 2], "
                + "lines: [{ kind: 'a', price: 1 }, { kind: 'b', price: 9 }] }",
            "{ _id: 2, owner: 'bob', total: 20, scores: [5], makers: [3], lines: [{ kind: 'a', price: 9 }] }",
            "{ _id: 3, total: 30 }");
    }

    [Test]
    public void One_item_meets_all_conditions()
    {
        Assert.That(Ids(Carts.FindByLinesKindAndLinesPriceGreaterThan("a", 5)), Is.EqualTo("2"));
        Assert.That(Ids(Carts.GetByLinesKindAndLinesPriceGreaterThan("a", 5)), Is.EqualTo("12"));
        Assert.That(Ids(Carts.FindByLinesKindNotAndLinesPriceOrTotal("a", 9, 30)), Is.EqualTo("13"));
        Assert.That(Ids(Carts.FindByScoresGreaterThanAndScoresLessThan(2, 8)), Is.EqualTo("2"));
        Assert.That(Ids(Carts.FindByMakersNameAndMakersAge("x", 2)), Is.EqualTo("2"));
        Assert.That(Ids(Carts.FindByMakersNameNotAndMakersAge("x", 2)), Is.EqualTo("1"));
    }

    [Test]
    public void A_skipped_condition_leaves_the_others_on_the_item()
    {
        Assert.That(Ids(Carts.FindByLinesKindAndLinesPriceGreaterThan("b", null)), Is.EqualTo("1"));
        Assert.That(Ids(Carts.FindByLinesKindAndLinesPriceGreaterThan(null, null)), Is.EqualTo("123"));
        Assert.That(Ids(Carts.FindByMakersNameAndMakersAge(null, 1)), Is.EqualTo("1"));
        Assert.That(Ids(Carts.FindByMakersNameAndMakersAge(null, null)), Is.EqualTo("123"));
    }

    [TestCase(null, null, null, "123")]
    [TestCase("a", null, null, "1")]
    [TestCase(null, 10, null, "23")]
    [TestCase(null, null, 30, "12")]
    [TestCase("b", 10, 30, "2")]
    public void Null_leaves_out_a_condition_or_a_bound(string owner, int? from, int? to, string expected)
    {
        var page = Carts.FindByOwnerStartingWithAndTotalBetween(owner, from, to, PageRequest.Of(0, 2));

        Assert.That(string.Concat(page.Content.Select(cart => cart.Id)), Is.EqualTo(string.Concat(expected.Take(2))));
        Assert.That(page.TotalElements, Is.EqualTo(expected.Length));
    }

    [Test]
    public void A_branch_without_conditions_is_left_out()
    {
        Assert.That(Ids(Carts.FindByOwnerOrTotalIn(null, [20])), Is.EqualTo("2"));
        Assert.That(Ids(Carts.FindByOwnerOrTotalIn("ann", null)), Is.EqualTo("1"));
        Assert.That(Ids(Carts.FindByOwnerOrTotalIn(null, null)), Is.EqualTo("123"));
    }

    [Test]
    public void Optional_and_special_arguments_are_skipped()
    {
        Assert.That(Ids(Carts.FindByOwnerExistsAndTotalBetween(false, null)), Is.EqualTo("3"));
        Assert.That(Ids(Carts.FindByOwnerExistsAndTotalBetween(null, Interval.Closed(20, 30))), Is.EqualTo("23"));
        Assert.That(Ids(Carts.FindByPlaceNear(null, null, null)), Is.EqualTo("123"));
        Assert.That(Ids(Carts.FindByPlaceWithin(null, null)), Is.EqualTo("123"));
    }

    [Test]
    public void A_write_without_a_condition_is_refused()
    {
        var isRefused =
            new NUnit.Framework.Constraints.ReusableConstraint(Throws.ArgumentException.With.Message.Contains("every document"));

        Assert.That(() => Carts.DeleteByOwnerAndTotal(null, null), isRefused);
        Assert.That(() => Carts.RemoveByOwner(null), isRefused);
        Assert.That(() => Carts.ResetByOwner(null), isRefused);
        Assert.That(Carts.DeleteByOwnerAndTotal(null, 20), Is.EqualTo(1));
        Assert.That(Carts.FindAll().Select(cart => cart.Total), Is.EqualTo(new[] { 10, 30 }));
    }

    private static string Ids(List<Cart> carts) => string.Concat(carts.Select(cart => cart.Id).Order());

    public record Line(string Kind, int Price);

    public record Maker(int Id, string Name, int Age);

    public record Cart(
        int Id, string Owner, int Total, List<int> Scores, List<Line> Lines, GeoPoint? Place, [DocumentReference] List<Maker> Makers);

    public interface ICarts : IMongoRepository<Cart, int>
    {
        [SameItem]
        List<Cart> FindByLinesKindAndLinesPriceGreaterThan([SkipIfNull] string kind, [SkipIfNull] int? price);

        [SameItem(false)]
        List<Cart> GetByLinesKindAndLinesPriceGreaterThan(string kind, int price);

        [SameItem]
        List<Cart> FindByLinesKindNotAndLinesPriceOrTotal(string kind, int price, int total);

        [SameItem]
        List<Cart> FindByScoresGreaterThanAndScoresLessThan(int above, int below);

        [SameItem]
        List<Cart> FindByMakersNameAndMakersAge([SkipIfNull] string name, [SkipIfNull] int? age);

        [SameItem]
        List<Cart> FindByMakersNameNotAndMakersAge(string name, int age);

        Page<Cart> FindByOwnerStartingWithAndTotalBetween(
            [SkipIfNull] string owner, [SkipIfNull] int? above, [SkipIfNull] int? below, PageRequest page);

        List<Cart> FindByOwnerOrTotalIn([SkipIfNull] string owner, [SkipIfNull] int[] totals);

        List<Cart> FindByOwnerExistsAndTotalBetween([SkipIfNull] bool? exists, [SkipIfNull] Interval<int>? totals);

        List<Cart> FindByPlaceNear([SkipIfNull] GeoPoint? point, [SkipIfNull] Distance? least, [SkipIfNull] Distance? most);

        List<Cart> FindByPlaceWithin([SkipIfNull] GeoCircle? circle, [SkipIfNull] TextCriteria text);

        long DeleteByOwnerAndTotal([SkipIfNull] string owner, [SkipIfNull] int? total);

        Cart RemoveByOwner([SkipIfNull] string owner);

        [Update("{ $set: { Total: 0 } }")]
        void ResetByOwner([SkipIfNull] string owner);
    }
}
