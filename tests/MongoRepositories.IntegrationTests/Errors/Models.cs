namespace MongoRepositories.IntegrationTests.Errors;

public sealed record Account
{
    public string Id { get; set; }

    public string Email { get; set; }

    public int Logins { get; set; }
}

public interface IAccounts : IMongoRepository<Account, string>
{
    Task<Account> FindByLoginsAsync(int logins);

    Account FindByLogins(int logins);

    IAsyncEnumerable<Account> StreamByLogins(int logins);

    Task<long> DeleteByLoginsAsync(int logins);

    long DeleteByLogins(int logins);
}
