using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoRepositories.IntegrationTests.Derived.Cases;

namespace MongoRepositories.IntegrationTests.Derived;

/// <summary>As text, 130 comes before 7.25 and ten days before two, so a comparison would be wrong.</summary>
public class StoredAsTextTests : DatabaseTest
{
    public sealed class Fare
    {
        public int Id { get; set; }
        [BsonRepresentation(BsonType.String)] public decimal Price { get; set; }
        [BsonRepresentation(BsonType.String)] public int? Zones { get; set; }
        [BsonRepresentation(BsonType.String)] public TimeSpan Validity { get; set; }
        public DayOfWeek Day { get; set; }
    }

    public interface IFares : IRepository<Fare, int>
    {
        Fare Save(Fare entity);
        Fare? FindByPriceAndZonesAndValidity(decimal price, long zones, TimeSpan validity);
    }

    [TestCase(nameof(Fare.Price), typeof(decimal))]
    [TestCase(nameof(Fare.Zones), typeof(int))]
    [TestCase(nameof(Fare.Validity), typeof(TimeSpan))]
    [TestCase(nameof(Fare.Day), typeof(DayOfWeek))]
    public void A_comparison_is_refused(string property, Type type)
    {
        var emitted = new EmittedRepository(typeof(IRepository<Fare, int>),
            new MethodDeclaration(typeof(long), $"CountBy{property}LessThan", [type]));

        Assert.That(() => emitted.Create(new(Database)),
            Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("alphabetical"));
    }

    [Test]
    public void Equality_uses_the_stored_form()
    {
        var fares = new MongoRepositoryFactory(Database).Create<IFares>();
        fares.Save(new() { Id = 1, Price = 7.25m, Zones = 2, Validity = TimeSpan.FromDays(2) });

        Assert.That(fares.FindByPriceAndZonesAndValidity(7.25m, 2, TimeSpan.FromDays(2))?.Id, Is.EqualTo(1));
    }
}
