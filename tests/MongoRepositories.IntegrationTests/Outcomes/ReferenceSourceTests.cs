using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Outcomes;

/// <summary>Which member is asked for references. ThreeMembersTests has secondaries that do lag.</summary>
public class ReferenceSourceTests : DatabaseTest
{
    public record Shelf(int Id);

    public record Book(int Id, int Loans, [DocumentReference] Shelf Shelf);

    public interface IBooks : IMongoRepository<Book, int>
    {
        [QueryOptions(ReadPreference = "primary")]
        Book FindByLoans(int loans);

        Book DeleteByLoans(int loans);
    }

    private IBooks Books => new MongoRepositoryFactory(Database.WithReadPreference(ReadPreference.SecondaryPreferred)).Create<IBooks>();

    private IEnumerable<string> ShelfReads => Commands.Named("find").Where(find => find["find"] == "shelf")
        .Select(find => find.GetValue("$readPreference", null)?["mode"].AsString ?? "primary");

    [SetUp]
    public void StoreBooks()
    {
        Store("shelf", "{ _id: 1 }");
        Store("book", "{ _id: 1, loans: 0, shelf: 1 }", "{ _id: 2, loans: 9, shelf: 2 }");
    }

    [Test]
    public void References_come_from_where_their_owner_came_from()
    {
        Books.FindById(1);
        Books.FindByLoans(0);
        Books.UpdateById(1, Builders<Book>.Update.Inc(book => book.Loans, 1));
        Books.DeleteByLoans(1);

        Assert.That(ShelfReads.Select(mode => mode == "secondaryPreferred"), Is.EqualTo([true, false, false, false]));
    }

    [Test]
    public void A_target_that_a_secondary_lacks_is_asked_of_the_primary()
    {
        Assert.That(Books.FindById(2).Shelf, Is.Null);
        Assert.That(ShelfReads, Is.EqualTo(["secondaryPreferred", "primaryPreferred"]));
    }
}
