namespace MongoRepositories.AspNetCore.Tests;

public class WrapperTests
{
    private Site _site;

    public readonly record struct BookId(int Value);

    public sealed record Isbn(string Value)
    {
        public string Value { get; } = Value.Length == 3 ? Value : throw new ArgumentException("An ISBN has three digits here.");
    }

    public record Book(BookId Id, Isbn Isbn);

    public interface IBookRepository : IMongoRepository<Book, BookId>;

    [OneTimeSetUp]
    public async Task Start()
    {
        _site = await Site.StartAsync(
            services => services
                .AddMongoRepositories(mongo =>
                    mongo.UseConnectionString(TestRun.NewDatabase()).UnwrapSingleValueTypes().AddRepository<IBookRepository>())
                .AddMongoRepositoriesWeb(web => web.Allow<Book>(allow => allow
                    .Sort(book => book.Isbn)
                    .Filter(book => book.Isbn)
                    .Filter(book => book.Isbn.Value, FilterMatch.StartsWith, "prefix"))),
            app =>
            {
                app.MapGet("/{id}", (RouteEntity<Book> book) => book.Value.Isbn.Value);
                app.MapGet("/", (FilterQuery<Book> filter, IBookRepository books) => books.FindAll(filter).Single().Isbn.Value);
            });
        await _site.Services.GetRequiredService<IBookRepository>().InsertAllAsync([new(new(1), new("123")), new(new(2), new("456"))]);
    }

    [OneTimeTearDown]
    public async Task Stop() => await _site.DisposeAsync();

    [TestCase("/2")]
    [TestCase("/?isbn=456")]
    [TestCase("/?prefix=4")]
    public async Task A_wrapper_is_read_from_the_text_of_its_value(string url) =>
        Assert.That((await _site.GetAsync(url)).Text, Is.EqualTo("456"));

    [Test]
    public async Task A_value_that_the_wrapper_refuses_is_the_clients_mistake()
    {
        (await _site.GetAsync("/?isbn=4")).AssertRefuses("isbn");
        (await _site.GetAsync("/two")).AssertProblem(404);
    }
}
