namespace MongoRepositories.IntegrationTests.Docs;

public class PagingExamples : DatabaseTest
{
    public record Book(int Id, string Genre, int Year, Author Author);

    public record Author(string Name);

    public interface IBookRepository : IMongoRepository<Book, int>
    {
        Task<Page<Book>> FindByGenreAsync(string genre, PageRequest page);
        Slice<Book> FindByYearGreaterThan(int year, PageRequest page);
        List<Book> FindByAuthorName(string name, Sort sort, Limit limit);
        IAsyncEnumerable<Book> StreamByGenreOrderByYear(string genre, CancellationToken token = default);
    }

    [Test]
    public async Task The_examples_run()
    {
        var books = new MongoRepositoryFactory(Database).Create<IBookRepository>();
        books.InsertAll(Enumerable.Range(1, 45).Select(id => new Book(id, "crime", 1970 + id, new("Lind"))));
        var token = CancellationToken.None;
        List<int> years = [];

        var sort = Sort.ByDescending<Book>(book => book.Year).And(Sort.By("Author.Name"));
        var page = await books.FindByGenreAsync("crime", PageRequest.Of(0, 20, sort));
        var latest = books.FindByAuthorName("Lind", sort, Limit.Of(3));

        await foreach (var book in books.StreamByGenreOrderByYear("crime", token))
        {
            if (book.Year >= 2000)
            {
                break;
            }

            years.Add(book.Year);
        }

        Assert.That((page.Content[0].Year, page.TotalElements, page.TotalPages), Is.EqualTo((2015, 45L, 3)));
        Assert.That(latest, Is.EqualTo(page.Content.Take(3)));
        Assert.That(books.FindByYearGreaterThan(2000, PageRequest.Of(0, 10)).HasNext, Is.True);
        Assert.That(years, Is.EqualTo(Enumerable.Range(1971, 29)));
    }
}
