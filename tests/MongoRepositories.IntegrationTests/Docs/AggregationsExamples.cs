namespace MongoRepositories.IntegrationTests.Docs;

public class AggregationsExamples : DatabaseTest
{
    public record Sale(int Id, string City, int Year, decimal Amount);

    public record CityTotal([Id] string City, decimal Total);

    public interface ISaleRepository : IMongoRepository<Sale, int>
    {
        [Aggregation("{ $match: { Year: ?year } }", "{ $group: { _id: '$City', Total: { $sum: '$Amount' } } }")]
        Task<Page<CityTotal>> TotalsAsync(int year, PageRequest page);

        [Aggregation("{ $group: { _id: null, largest: { $max: '$Amount' } } }")]
        decimal? LargestSale();

        [Aggregation("{ $match: { Year: { $lt: ?0 } } }", "{ $merge: { into: 'archive' } }")]
        Task ArchiveAsync(int before);
    }

    [Test]
    public async Task The_examples_run()
    {
        var sales = new MongoRepositoryFactory(Database).Create<ISaleRepository>();
        sales.InsertAll([new(1, "Riga", 2024, 5), new(2, "Riga", 2024, 6), new(3, "Oslo", 2024, 7), new(4, "Oslo", 2020, 9)]);

        var best = await sales.TotalsAsync(2024, PageRequest.Of(0, 10, Sort.ByDescending("Total")));
        await sales.ArchiveAsync(2024);

        Assert.That(best.Content, Is.EqualTo([new CityTotal("Riga", 11), new CityTotal("Oslo", 7)]));
        Assert.That(sales.LargestSale(), Is.EqualTo(9));
        Assert.That(Database.GetCollection<Sale>("archive").EstimatedDocumentCount(), Is.EqualTo(1));
    }
}
