namespace MongoRepositories.IntegrationTests.Docs;

public class DeclaredQueriesExamples : DatabaseTest
{
    public record Book(int Id, string Title, int Year, string Shelf, List<string> Tags);

    public record Years(int From, int To);

    public interface IBookRepository : IMongoRepository<Book, int>
    {
        [Query("{ Year: { $gte: ?years.From, $lte: ?years.To }, Tags: { $all: ?tags } }", Sort = "{ Year: -1 }")]
        Task<Page<Book>> SearchAsync(Years years, string[] tags, PageRequest page);

        [Query("{ Title: /^?0/i }", Fields = "{ Title: 1 }")]
        List<Book> Suggest(string prefix);

        [Query("{ Shelf: ?#shelf, Tags: { $size: 0 } }", Count = true)]
        long Untagged();

        [QueryOptions(Collation = "{ locale: 'en', strength: 2 }", MaxTimeMilliseconds = 2000, Comment = "title search")]
        List<Book> FindByTitle(string title);
    }

    [Test]
    public async Task The_examples_run()
    {
        var books = new MongoRepositoryFactory(Database, mongo =>
        {
            mongo.AddQueryValue("shelf", services => "north");
        }).Create<IBookRepository>();
        books.InsertAll([new(1, "C++", 1990, "north", []), new(2, "Cobol", 1995, "south", ["old"])]);

        Assert.That((await books.SearchAsync(new(1990, 1999), ["old"], PageRequest.Of(0, 5))).Content.Single().Id, Is.EqualTo(2));
        Assert.That(books.Suggest("c+").Single().Title, Is.EqualTo("C++"));
        Assert.That(books.Untagged(), Is.EqualTo(1));
        Assert.That(books.FindByTitle("COBOL").Single().Id, Is.EqualTo(2));
    }
}
