using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Declared;

public class StoredFormTests : DatabaseTest
{
    public sealed record Email(string Address);

    [TypeAlias("fee")]
    public record Fee(int Id, Email Payer, [property: BsonRepresentation(BsonType.String)] decimal Amount, Rule? Rule = null);

    public sealed record LateFee(int Id, Email Payer, decimal Amount, int Days, Rule? Rule = null) : Fee(Id, Payer, Amount, Rule);

    public abstract record Rule(string Name, string? Text);

    public sealed record FlatRule(string Name, string? Text) : Rule(Name, Text);

    public interface IFees : IMongoRepository<Fee, int>
    {
        [Query("{ Payer: '?0' }", Count = true)]
        long PaidBy(Email payer);

        [Update("{ $set: { Payer: '?1' } }")]
        void FindById(int id, Email payer);

        [Query("{}", Fields = "{ Payer: 1 }", Sort = "{ Id: 1 }")]
        List<Fee> Payers();

        [Query("{}", Fields = "{ Days: 1, 'Rule.Name': 1 }")]
        List<LateFee> Delays();
    }

    public interface IComparingText : IRepository<Fee, int>
    {
        [Query("{ Amount: { $gt: ?0 } }")]
        List<Fee> Above(decimal amount);
    }

    private MongoRepositoryFactory Factory =>
        new(Database, mongo => mongo.AddConverter<Email, string>(email => email.Address, text => new(text)));

    [Test]
    public void A_placeholder_in_quotes_goes_through_the_converter_of_its_field()
    {
        var fees = Fees();

        Assert.That(fees.PaidBy(new("ada@example.com")), Is.EqualTo(1));
        fees.FindById(1, new Email("eve@example.com"));
        Assert.That(fees.FindById(1)?.Payer.Address, Is.EqualTo("eve@example.com"));
    }

    [Test]
    public void Fields_fetches_the_type_markers_too()
    {
        var fees = Fees();

        Assert.That(fees.Payers().Select(fee => fee.GetType()), Is.EqualTo([typeof(Fee), typeof(LateFee)]));
        Assert.That(fees.Delays().Select(fee => (fee.Days, fee.Rule)), Is.EqualTo([(3, (Rule)new FlatRule("flat", null))]));
    }

    [Test]
    public void A_number_that_is_stored_as_text_cannot_be_compared_in_JSON() => Assert.That(
        Factory.Create<IComparingText>, Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("alphabetical"));

    [Test]
    public void Nor_in_a_lambda() => Assert.That(
        () => Fees().Count(fee => fee.Amount > 20), Throws.TypeOf<ExpressionNotSupportedException>().With.Message.Contains("alphabetical"));

    private IFees Fees()
    {
        var fees = Factory.Create<IFees>();
        fees.SaveAll([new(1, new("ada@example.com"), 7.25m), new LateFee(2, new("bo@example.com"), 130, 3, new FlatRule("flat", "…"))]);
        return fees;
    }
}
