namespace MongoRepositories.IntegrationTests.Crud;

public sealed record Book
{
    public string Id { get; set; }

    public string Title { get; set; }

    public int Year { get; set; }

    public Publisher Publisher { get; set; }
}

public sealed record Publisher(string City);

public interface IBookRepository : IMongoRepository<Book, string>;

public abstract class BookTest(Way way) : BothWaysTest(way)
{
    protected IBookRepository Books { get; private set; }

    [SetUp]
    public void CreateRepository() => Books = Create<IBookRepository>();

    protected static string Ids(IEnumerable<Book> books) => string.Concat(books.Select(book => book.Id));

    protected string StoredIds() => string.Concat(Stored("book").Select(book => book["_id"]));

    protected void StoreFourBooks()
    {
        Store(
            "book",
            "{ _id: 'c', title: 'Emma', year: 1815, publisher: { city: 'London' } }",
            "{ _id: 'a', title: 'Walden', year: 1854, publisher: { city: 'Boston' } }",
            "{ _id: 'd', title: 'Hard Times', year: 1854, publisher: { city: 'London' } }",
            "{ _id: 'b', title: 'Candide', year: 1759, publisher: { city: 'Geneva' } }");
        Commands.Clear();
    }
}
