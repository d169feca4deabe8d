namespace MongoRepositories.IntegrationTests.Docs;

public class VersionsExamples : DatabaseTest
{
    public record Account(string Id, decimal Balance, [Version] long Version = 0);

    [Test]
    public async Task Deposits_at_the_same_time_all_count()
    {
        var accounts = new MongoRepositoryFactory(Database).Create<IMongoRepository<Account, string>>();
        await accounts.SaveAsync(new("a", 0));

        await Task.WhenAll(DepositAsync("a", 1), DepositAsync("a", 2), DepositAsync("a", 4));

        Assert.That(await accounts.FindByIdAsync("a"), Is.EqualTo(new Account("a", 7, 4)));

        async Task<Account> DepositAsync(string id, decimal amount)
        {
            for (var attempt = 1; ; attempt++)
            {
                var account = await accounts.FindByIdAsync(id) ?? throw new KeyNotFoundException(id);
                try
                {
                    return await accounts.SaveAsync(account with { Balance = account.Balance + amount });
                }
                catch (OptimisticLockingException) when (attempt < 5)
                {
                    // Someone else was first. Start again from what they stored.
                }
            }
        }
    }
}
