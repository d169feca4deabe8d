using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoRepositories.IntegrationTests.Derived;

namespace MongoRepositories.IntegrationTests.Forms;

/// <summary>Names in a declared aggregation after a stage has made the documents anew.</summary>
public class PipelineNameTests : StoredDocumentsTest
{
    private const string ByTownAndYear = "{ $group: { _id: { Town: '$Home.Town', Year: '$Year' }, Total: { $sum: '$Amount' } } }";
    private const string Largest = "{ $sort: { Amount: -1 } }";
    private const string TopOfYear = "{ $group: { _id: '$Year', Top: { $first: '$$ROOT' }, All: { $push: '$$ROOT' } } }";
    private const string Hex = "0123456789abcdef01234567";

    public enum Tier { Basic, Gold }

    public interface ISales : IRepository<Sale, int>
    {
        [Aggregation(ByTownAndYear)]
        List<Total> Totals(Sort sort);

        [Aggregation(ByTownAndYear, "{ $sort: { '_id.town': 1, '_id.Year': 1 } }")]
        List<Total> InOrder();

        [Aggregation("{ $project: { Stats: { Twice: { $multiply: ['$Amount', 2] } } } }")]
        List<Doubled> Doubles(Sort sort);

        [Aggregation("{ $project: { Year: 1 } }")]
        List<Sale> Years(Sort sort);

        [Aggregation(Largest, TopOfYear, "{ $sort: { 'Top.Amount': 1 } }", "{ $project: { _id: 0, Amount: '$Top.Amount' } }")]
        List<int> LargestAmounts();

        [Aggregation(Largest, TopOfYear)]
        List<Best> Best(Sort sort);

        [Aggregation(Largest, TopOfYear, "{ $replaceRoot: { newRoot: '$Top' } }", "{ $match: { 'Home.Town': ?0, Tier: ?1 } }")]
        List<Brief> LargestIn(string town, Tier tier);

        [Aggregation(TopOfYear, "{ $match: { All: { $elemMatch: { Amount: ?0 } } } }", "{ $project: { _id: 1 } }")]
        List<int> YearsWith(int amount);

        [Aggregation(TopOfYear, "{ $group: { _id: null, N: { $sum: { $sum: { $map: { input: '$All', in: '$$this.Amount' } } } } } }")]
        int? Sum();

        [Aggregation("{ $project: { _id: 0, T: { $let: { vars: { h: '$Home' }, in: '$$h.Town' } } } }", "{ $sort: { T: 1 } }")]
        List<string> Towns();

        [Aggregation("{ $facet: { Rows: [{ $match: { Year: 2021 } }] } }", "{ $project: { N: { $sum: '$Rows.Amount' } } }")]
        int? Faceted();

        [Aggregation("{ $group: { _id: '$Seller.Id', N: { $sum: 1 } } }", "{ $match: { _id: ?0 } }")]
        List<Sold> SoldBy(string seller);

        [Aggregation("{ $match: { _id: 1 } }", "{ $project: { _id: 0, Seller: '$Seller.Id', All: ['$Seller.Id'] } }")]
        Sellers? FirstSeller();

        [Aggregation("{ $vectorSearch: { index: 'v', path: 'v', queryVector: ?0, limit: 5, filter: { 'Home.Town': ?1, Tier: ?2 } } }")]
        List<Sale> Similar(double[] vector, string town, Tier tier);
    }

    public interface IDoubtful : IRepository<Sale, int>
    {
        [Aggregation("{ $project: { Year: 1 } }")]
        List<Brief> Unfed();

        [Aggregation("{ $project: { Year: 1 } }", "{ $sort: { Amount: 1 } }")]
        List<Sale> Dropped();

        [Aggregation("{ $unset: 'amt' }", "{ $match: { Amount: 1 } }")]
        List<Sale> Unset();

        [Aggregation(TopOfYear, "{ $project: { N: '$Top.Amuont' } }")]
        List<int?> Misspelt();

        [Aggregation(ByTownAndYear, "{ $sort: { '_id.City': 1 } }")]
        List<Total> NoSuchKey();

        [Aggregation("{ $project: { Year: 1 } }")]
        [AcceptWarning(WarningKind.PipelineField)]
        List<Brief> Accepted();
    }

    private ISales Sales => With<ISales>(
        "sale",
        $"{{ hm: {{ t: 'Oslo' }}, year: 2020, amt: 5, tier: 1, seller: {{ _id: ObjectId('{Hex}') }} }}",
        $"{{ hm: {{ t: 'Alta' }}, year: 2021, amt: 9, tier: 1, seller: {{ _id: '{Hex}' }} }}",
        "{ hm: { t: 'Moss' }, year: 2020, amt: 1, tier: 0 }",
        "{ hm: { t: 'Bodo' }, year: 2022, amt: 3, tier: 0 }");

    [Test]
    public void Rows_are_sorted_by_a_part_of_the_groups_key()
    {
        var sales = Sales;

        Assert.That(sales.Totals(Sort.By("Key.Town")).Select(row => row.Key.Town), Is.EqualTo(["Alta", "Bodo", "Moss", "Oslo"]));
        Assert.That(sales.Totals(Sort.ByDescending("key.town")).Select(row => row.Key.Town), Is.EqualTo(["Oslo", "Moss", "Bodo", "Alta"]));
        Assert.That(sales.InOrder().Select(row => row.Key.Town), Is.EqualTo(["Alta", "Bodo", "Moss", "Oslo"]));
    }

    [Test]
    public void Rows_are_sorted_by_a_member_of_a_computed_object()
    {
        var sales = Sales;

        Assert.That(sales.Doubles(Sort.By("Stats.Twice")).Select(row => row.Stats.Twice), Is.EqualTo([2, 6, 10, 18]));
        Assert.That(sales.Best(Sort.By("Top.Amount")).Select(row => row.Top.Amount), Is.EqualTo([3, 5, 9]));
    }

    [Test]
    public void A_sort_by_a_dropped_property_is_refused() =>
        Assert.That(() => Sales.Years(Sort.By("Amount")), Throws.TypeOf<UnknownPropertyException>().With.Message.Contains("leave it out"));

    [Test]
    public void Properties_are_followed_into_the_fields_that_stages_fill()
    {
        var sales = Sales;

        using var all = Assert.EnterMultipleScope();
        Assert.That(sales.LargestAmounts(), Is.EqualTo([3, 5, 9]));
        Assert.That(sales.LargestIn("Oslo", Tier.Gold), Is.EqualTo([new Brief(2020, 5)]));
        Assert.That(sales.YearsWith(1), Is.EqualTo([2020]));
        Assert.That(sales.Sum(), Is.EqualTo(18));
        Assert.That(sales.Towns(), Is.EqualTo(["Alta", "Bodo", "Moss", "Oslo"]));
        Assert.That(sales.Faceted(), Is.EqualTo(9));
        Assert.That(sales.SoldBy(Hex), Is.EqualTo([new Sold(Hex, 1), new Sold(Hex, 1)]));
    }

    [Test]
    public void An_ObjectId_is_read_into_text()
    {
        var found = Sales.FirstSeller();

        Assert.That(found.All.Append(found.Seller), Is.EqualTo([Hex, Hex]));
    }

    [Test]
    public void The_filter_of_a_vector_search_takes_placeholders()
    {
        var sales = Sales;

        // The test server has no search process.
        Assert.Catch<DataAccessException>(() => sales.Similar([1, 2], "Oslo", Tier.Gold));

        var search = Commands.Only("aggregate")["pipeline"][0]["$vectorSearch"];
        Assert.That(search["filter"], Is.EqualTo(BsonDocument.Parse("{ 'hm.t': 'Oslo', tier: 1 }")));
    }

    [Test]
    public void A_field_that_the_stages_do_not_give_is_a_warning()
    {
        var strict = new MongoRepositoryFactory(Database, mongo => mongo.Strict());

        var error = Assert.Throws<RepositoryDefinitionException>(() => strict.Create<IDoubtful>());

        string[] expected = ["Unfed: The pipeline gives nothing for", "Brief.Amount", "Dropped:", "Unset:", "'Amuont'", "no field 'City'"];
        Assert.That(expected.Where(part => !error.Message.Contains(part, StringComparison.Ordinal)), Is.Empty, error.Message);
        Assert.That(error.Message, Does.Not.Contain("Accepted"));
        Assert.That(With<IDoubtful>("sale", "{ year: 2020, amt: 1 }").Unfed(), Is.EqualTo([new Brief(2020, 0)]));
        Assert.That(strict.Create<ISales>, Throws.Nothing);
    }

    public record Place([Field("t")] string Town);

    public record Seller(string Id);

    public record Sale(
        int Id, [Field("hm")] Place Home, int Year, [Field("amt")] int Amount, [property: BsonRepresentation(BsonType.Int32)] Tier Tier,
        Seller Seller);

    public record TownYear(string Town, int Year);

    public record Total([Id] TownYear Key, [Field("total")] int Sum);

    public record Stats(int Twice);

    public record Doubled(Stats Stats);

    public record Brief(int Year, int Amount);

    public record Best([Id] int Year, Brief Top);

    public record Sold(string Id, int N);

    public record Sellers(string Seller, List<string> All);
}
