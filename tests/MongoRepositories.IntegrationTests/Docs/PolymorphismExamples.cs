namespace MongoRepositories.IntegrationTests.Docs;

public class PolymorphismExamples : DatabaseTest
{
    [Document("payments")]
    public abstract record Payment(string? Id, decimal Amount);

    [TypeAlias("card")]
    public record CardPayment(string? Id, decimal Amount, string Brand) : Payment(Id, Amount);

    public record Transfer(string? Id, decimal Amount, string Iban) : Payment(Id, Amount);

    public interface IPaymentRepository : IMongoRepository<Payment, string>;

    public interface ICardPaymentRepository : IMongoRepository<CardPayment, string>
    {
        List<CardPayment> FindByBrand(string brand);
    }

    [Test]
    public void Subclasses_share_the_collection()
    {
        var factory = new MongoRepositoryFactory(Database, mongo =>
        {
            mongo.UseConventions(MappingConventions.Default with { TypeMarkers = TypeMarkerMode.Entities });
            mongo.Map<Transfer>(transfer => transfer.TypeAlias("com.acme.billing.Transfer"));
        });
        var (payments, cards) = (factory.Create<IPaymentRepository>(), factory.Create<ICardPaymentRepository>());

        var saved = payments.SaveAll([new CardPayment(null, 5, "visa"), new Transfer(null, 7, "NO93")]);

        Assert.That(payments.FindAll(), Is.EquivalentTo(saved));
        Assert.That((cards.Count(), cards.FindByBrand("visa").Single()), Is.EqualTo((1L, saved[0])));
    }
}
