using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Docs;

/// <summary>The examples of the pages on the template, indexes, LINQ and transactions.</summary>
public class TemplateExamples : DatabaseTest
{
    [CompoundIndex("City", "-Balance")]
    public class Account
    {
        public int Id { get; set; }
        [Indexed(Unique = true)] public string Email { get; set; }
        public string City { get; set; }
        public int Balance { get; set; }
    }

    public interface IAccountRepository : IMongoRepository<Account, int>
    {
        [Transactional]
        async Task TransferAsync(int payer, int payee, int amount)
        {
            await UpdateByIdAsync(payer, Builders<Account>.Update.Inc(account => account.Balance, -amount));
            await UpdateByIdAsync(payee, Builders<Account>.Update.Inc(account => account.Balance, amount));
        }
    }

    [Test]
    public async Task The_examples_run()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddRepository<IAccountRepository>());
        var (template, transactions, accounts) = (factory.Template, factory.Transactions, factory.Create<IAccountRepository>());
        await template.EnsureIndexesAsync();
        accounts.InsertAll([new() { Id = 1, Email = "a", City = "Oslo", Balance = 90 }, new() { Id = 2, Email = "b", City = "Rome" }]);

        await template.UpdateMultiAsync(account => account.City == "Oslo", Builders<Account>.Update.Inc(account => account.Balance, 10));
        var rich = await template.FindAsync<Account>(account => account.Balance >= 100, Sort.By("Email"));
        var cities = await template.DistinctAsync((Account account) => account.City);

        await transactions.RunAsync(async token =>
        {
            await accounts.TransferAsync(payer: 1, payee: 2, amount: 100);
            await accounts.DeleteByIdAsync(1, token);
        });

        var totals = await accounts.AsQueryable()
            .GroupBy(account => account.City)
            .Select(city => new { City = city.Key, Total = city.Sum(account => account.Balance) })
            .ToListAsync();

        Assert.That((rich.Single().Id, cities.Count), Is.EqualTo((1, 2)));
        Assert.That(totals, Is.EqualTo(new[] { new { City = "Rome", Total = 100 } }));
        Assert.That(template.ListIndexes<Account>(), Has.Count.EqualTo(3));
    }

    [Test]
    public async Task The_upsert_the_bulk_write_and_the_predicate_run()
    {
        var factory = new MongoRepositoryFactory(Database);
        var (template, accounts) = (factory.Template, factory.Create<IAccountRepository>());
        accounts.Insert(new() { Id = 1, Email = "a", City = "Oslo", Balance = -5 });

        await template.UpsertAsync(account => account.Id == 7, Builders<Account>.Update.Inc(account => account.Balance, 10));

        await template.BulkWriteAsync<Account>(
        [
            new InsertOneModel<Account>(new Account { Id = 8, Email = "ada@example.org", City = "Oslo" }),
            new DeleteManyModel<Account>(Builders<Account>.Filter.Lt(account => account.Balance, 0)),
        ]);

        var inOslo = await accounts.FindAllAsync(account => account.City == "Oslo" && account.Balance >= 0);

        Assert.That(accounts.FindAll().Select(account => (account.Id, account.Balance)), Is.EquivalentTo(new[] { (7, 10), (8, 0) }));
        Assert.That(inOslo.Single().Id, Is.EqualTo(8));
    }
}
