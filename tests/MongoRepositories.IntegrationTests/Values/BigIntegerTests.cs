using System.Numerics;
using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Values;

public class BigIntegerTests : DatabaseTest
{
    private static readonly BigInteger Largest = BigInteger.Pow(10, 34) - 1;

    public sealed record Account(BigInteger Id, BigInteger Balance);

    public interface IAccounts : IMongoRepository<Account, BigInteger>
    {
        List<Account> FindByBalance(BigInteger balance);
        List<Account> FindByBalanceGreaterThan(BigInteger balance);
        List<Account> FindByIdGreaterThan(BigInteger id);
    }

    private IAccounts Accounts => new MongoRepositoryFactory(Database).Create<IAccounts>();

    [Test]
    public void A_value_is_stored_as_an_exact_number()
    {
        Accounts.SaveAll([new(1, Largest), new(2, 9), new(3, -Largest)]);

        AssertStored(
            "account",
            $"{{ _id: NumberDecimal('1'), balance: NumberDecimal('{new string('9', 34)}') }}",
            "{ _id: NumberDecimal('2'), balance: NumberDecimal('9') }",
            $"{{ _id: NumberDecimal('3'), balance: NumberDecimal('-{new string('9', 34)}') }}");
        Assert.That(Accounts.FindAll(Sort.By("Balance")).Select(one => one.Balance), Is.EqualTo([-Largest, 9, Largest]));
        Assert.That(Accounts.FindByBalanceGreaterThan(Largest - 1), Is.EqualTo([new Account(1, Largest)]));
        Assert.That(Accounts.FindAll(one => one.Balance > 10), Is.EqualTo([new Account(1, Largest)]));
    }

    [Test]
    public void An_unset_id_becomes_an_ObjectId()
    {
        var saved = Accounts.Save(new(0, 1));

        Assert.That(Stored("account").Single()["_id"], Is.EqualTo((BsonValue)new ObjectId(saved.Id.ToByteArray(true, true))));
        Assert.That(Accounts.FindById(saved.Id), Is.EqualTo(saved));
        Assert.Throws<NotSupportedException>(() => Accounts.FindByIdGreaterThan(5));
    }

    [Test]
    public void Text_that_Spring_wrote_is_loaded_matched_and_replaced()
    {
        Store("account", "{ _id: '7', balance: '100' }", "{ _id: '8', balance: '9' }");

        Assert.That(Accounts.FindByBalance(100), Is.EqualTo([new Account(7, 100)]));
        Assert.That(Accounts.FindByBalanceGreaterThan(20), Is.EqualTo([new Account(7, 100)]));
        Accounts.Save(new(7, 5));
        AssertStored("account", "{ _id: '7', balance: NumberDecimal('5') }", "{ _id: '8', balance: '9' }");
    }

    [Test]
    public void Nothing_is_rounded()
    {
        Store("account", "{ _id: 1, balance: NumberDecimal('1.5') }", "{ _id: 2, balance: NumberDecimal('1E+40') }");

        Assert.That(() => Accounts.Save(new(3, Largest + 2)), Throws.TypeOf<MappingException>().With.Message.Contains("34 digits"));
        Assert.Throws<MappingException>(() => Accounts.FindById(1));
        Assert.Throws<MappingException>(() => Accounts.FindById(2));
    }
}
