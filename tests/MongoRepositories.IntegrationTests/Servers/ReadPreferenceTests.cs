using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Servers;

public class ReadPreferenceTests : DatabaseTest
{
    public interface IBooks : IMongoRepository<Book, int>
    {
        List<Book> FindByShelfName(string name);

        [QueryOptions(ReadPreference = "primary")]
        List<Book> GetByShelfName(string name);

        long DeleteByShelfNameNot(string name);

        [Update("{ $set: { IsLent: true } }")]
        long FindAndLendByShelfName(string name);
    }

    [Test]
    public void The_ids_behind_a_reference_come_from_the_primary_for_a_write_and_where_the_method_asks_for_that()
    {
        var books = new MongoRepositoryFactory(Database.WithReadPreference(ReadPreference.SecondaryPreferred)).Create<IBooks>();

        books.FindByShelfName("a");
        books.GetByShelfName("a");
        books.DeleteByShelfNameNot("a");
        books.FindAndLendByShelfName("a");

        var mayLag = Commands.Named("find").Where(find => find["find"] == "shelf")
            .Select(find => find.GetValue("$readPreference", null)?["mode"] == "secondaryPreferred");
        Assert.That(mayLag, Is.EqualTo([true, false, false, false]));
    }

    public record Shelf(int Id, string Name);

    public record Book(int Id, bool IsLent, [DocumentReference] Shelf Shelf);
}
