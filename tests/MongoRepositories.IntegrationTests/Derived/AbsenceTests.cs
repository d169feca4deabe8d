namespace MongoRepositories.IntegrationTests.Derived;

/// <summary>Null, missing and empty.</summary>
public class AbsenceTests : StoredDocumentsTest
{
    public sealed record Shelf(int Id, string Name, List<string> Tags, Dictionary<string, int> Stock, Spot Spot);

    public sealed record Spot(string Aisle);

    public interface IShelves : IRepository<Shelf, int>
    {
        List<Shelf> FindByNameIsEmptyAndTagsIsEmptyAndStockIsEmptyAndSpotIsEmpty();
        List<Shelf> FindByNameIsNotEmptyOrTagsIsNotEmptyOrStockIsNotEmptyOrSpotIsNotEmpty();
        List<Shelf> FindByTagsIsEmpty();
        List<Shelf> FindByTagsIsNotEmpty();
        List<Shelf> FindByTagsIsNull();
        List<Shelf> FindByTagsIsNotNull();
        List<Shelf> FindByTags(List<string> tags);
        List<Shelf> FindByNameExists();
        List<Shelf> FindByNameExists(bool exists);
    }

    [Test]
    public void Empty_is_null_missing_or_empty_and_not_empty_is_the_rest()
    {
        var shelves = With<IShelves>(
            "shelf",
            "{}",
            "{ name: null, tags: null, stock: null, spot: null }",
            "{ name: '', tags: [], stock: {}, spot: {} }",
            "{ name: ' ', tags: [''], stock: { nails: 0 }, spot: { aisle: '' } }");

        Assert.That(Ids(shelves.FindByNameIsEmptyAndTagsIsEmptyAndStockIsEmptyAndSpotIsEmpty()), Is.EqualTo([1, 2, 3]));
        Assert.That(Ids(shelves.FindByNameIsNotEmptyOrTagsIsNotEmptyOrStockIsNotEmptyOrSpotIsNotEmpty()), Is.EqualTo([4]));
    }

    [Test]
    public void A_list_that_holds_a_null_is_neither_null_nor_empty()
    {
        var shelves = With<IShelves>("shelf", "{ tags: [null] }", "{ tags: ['a', null] }", "{ tags: [] }", "{ tags: null }", "{}");

        Assert.That(Ids(shelves.FindByTagsIsEmpty()), Is.EqualTo([3, 4, 5]));
        Assert.That(Ids(shelves.FindByTagsIsNotEmpty()), Is.EqualTo([1, 2]));
        Assert.That(Ids(shelves.FindByTagsIsNull()), Is.EqualTo([4, 5]));
        Assert.That(Ids(shelves.FindByTags(null)), Is.EqualTo([4, 5]));
        Assert.That(Ids(shelves.FindByTagsIsNotNull()), Is.EqualTo([1, 2, 3]));
    }

    [Test]
    public void Exists_tells_a_stored_null_from_a_missing_element()
    {
        var shelves = With<IShelves>("shelf", "{ name: null }", "{}");

        Assert.That(Ids(shelves.FindByNameExists()), Is.EqualTo([1]));
        Assert.That(Ids(shelves.FindByNameExists(true)), Is.EqualTo([1]));
        Assert.That(Ids(shelves.FindByNameExists(false)), Is.EqualTo([2]));
    }

    private static IEnumerable<int> Ids(List<Shelf> shelves) => shelves.Select(shelf => shelf.Id).Order();
}
