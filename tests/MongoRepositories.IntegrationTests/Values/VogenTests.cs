using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace MongoRepositories.IntegrationTests.Values;

public class VogenTests : DatabaseTest
{
    private static readonly Login Ann = Login.From("ann");

    private ServiceProvider _services;

    public readonly record struct Title(string Value);
    public sealed record Review(int Id, Login Author, Stars Stars, Title Title);

    public class Changes
    {
        public Login Author { get; set; }
        public Stars Stars { get; set; }
        public Title Title { get; set; }
    }

    public interface IReviews : IMongoRepository<Review, int>
    {
        List<Review> FindByAuthor(Login author);
    }

    [SetUp]
    public void CreateServices() => _services = new ServiceCollection().AddFakeLogging().BuildServiceProvider();

    [TearDown]
    public void DisposeServices() => _services.Dispose();

    [Test]
    public void A_wrapper_that_holds_nothing_changes_nothing_in_a_patch()
    {
        Seeded().Patch(1, new Changes { Stars = Stars.From(2) });

        AssertStored("review", "{ _id: 1, author: 'ann', stars: 2, title: 'Good' }");
    }

    [Test]
    public void Equals_compares_a_wrapper_with_a_bare_value()
    {
        var reviews = Seeded();

        Assert.That(reviews.FindAll(review => review.Stars.Equals(4) && review.Author.Equals("ann")), Has.Count.EqualTo(1));
        Assert.That(reviews.FindAll(review => review.Stars.Equals(3) || review.Author.Equals("bob")), Is.Empty);
    }

    [Test]
    public void A_condition_on_a_value_from_the_constructor_knows_its_default()
    {
        var reviews = Seeded();
        Store("review", "{ _id: 2 }");

        Assert.That(reviews.FindByAuthor(Ann).Single().Id, Is.EqualTo(1));
        Assert.That(reviews.FindAll(review => review.Author != Ann).Single().Id, Is.EqualTo(2));
        var warnings = _services.GetFakeLogCollector().GetSnapshot().Where(one => one.Level == LogLevel.Warning);
        Assert.That(warnings.Select(one => one.Message), Has.None.StartsWith("UnknownDefault"));
    }

    private IReviews Seeded()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.UseSafeDefaults().UnwrapSingleValueTypes(), _services);
        var reviews = factory.Create<IReviews>();
        reviews.Insert(new Review(1, Ann, Stars.From(4), new("Good")));
        return reviews;
    }
}
