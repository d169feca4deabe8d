using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace MongoRepositories.IntegrationTests.Updates;

public sealed record Contact([Field("town")] string City, string Phone);

public sealed record Account
{
    public string Id { get; init; }
    public string Tenant { get; init; }
    [Field("who")] public string Owner { get; init; }
    public decimal Balance { get; init; }
    public Contact Contact { get; init; }
    public Dictionary<string, int> Limits { get; init; }
    [Version] public long Version { get; init; }
    [CreatedDate] public DateTime Created { get; init; }
    [LastModifiedDate] public DateTime Modified { get; init; }
    [LastModifiedBy] public string Editor { get; init; }
}

public interface IAccounts : IMongoRepository<Account, string>
{
    [Query("{}"), Update("{ $inc: { Balance: ?0 } }")]
    Task<long> CreditAllAsync(decimal amount);

    [Query("{}"), Update("{ $inc: { Balance: ?0 } }")]
    long CreditAll(decimal amount);

    [Query("{}"), Update("[{ $set: { Balance: { $multiply: ['$Balance', 2] } } }]")]
    Task DoubleAllAsync();

    [Query("{}"), Update("[{ $set: { Balance: { $multiply: ['$Balance', 2] } } }]")]
    void DoubleAll();

    [Query("{}"), Update("[{ $project: { Tenant: 1 } }]")]
    void KeepTenants();

    [Query("{}"), Update("[{ $replaceWith: { Id: '$Id', Tenant: '$Tenant', Owner: ?0 } }]")]
    void Reset(string owner);

    [Query("{}"), Update("{ $set: { Version: 40 } }")]
    void SetVersions();
}

/// <summary>Stores account "a" at version 3 for the caller's tenant, and "b" for another. The user's name starts with a dollar.</summary>
public abstract class AccountTest(Way way) : BothWaysTest(way)
{
    protected const string User = "$who";

    protected static readonly DateTime Then = new(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc), Now = Then.AddYears(5);

    protected IAccounts Accounts { get; private set; }

    protected Account Before { get; private set; }

    /// <summary>Account "a" as any one update leaves it, apart from what that changes.</summary>
    protected Account Stamped => Before with { Version = 4, Modified = Now, Editor = User };

    [SetUp]
    public void StoreAccounts()
    {
        Store(
            "account",
            """
            { _id: 'a', tenant: 'mine', who: 'Ann', balance: NumberDecimal('10'), contact: { town: 'Riga', phone: '1' }, unknown: 1,
              version: NumberLong(3), created: ISODate('2020-01-01T00:00:00Z'), modified: ISODate('2020-01-01T00:00:00Z'), editor: 'old' }
            """,
            "{ _id: 'b', tenant: 'other' }");
        var container = Container(
            mongo => mongo.AddRepository<IAccounts>().AddQueryFilter<Account>(_ => account => account.Tenant == "mine"),
            services => services.AddSingleton<TimeProvider>(new FakeTimeProvider(Now))
                .AddSingleton<IAuditorProvider<string>, CurrentUser>());
        Accounts = Resolve<IAccounts>(container.CreateScope().ServiceProvider);
        Before = Accounts.FindById("a");
        Commands.Clear();
    }

    private sealed class CurrentUser : IAuditorProvider<string>
    {
        public string GetCurrentAuditor() => User;
    }
}
