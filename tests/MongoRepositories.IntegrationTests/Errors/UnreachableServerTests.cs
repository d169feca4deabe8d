using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Errors;

public class UnreachableServerTests(Way way) : BothWaysTest(way)
{
    private const string Password = "not-for-logs";

    private ServiceProvider _container;
    private IAccounts _accounts;

    [SetUp]
    public void ConnectToAClosedPort()
    {
        _container = new ServiceCollection()
            .AddMongoRepositories(mongo => mongo
                .UseConnectionString($"mongodb://app:{Password}@{ClosedPort.Address}/shop?serverSelectionTimeoutMS=10")
                .AddRepository<IAccounts>())
            .BuildServiceProvider();
        _accounts = Resolve<IAccounts>(_container);
    }

    [TearDown]
    public void Disconnect() => _container.Dispose();

    [Test]
    public void Every_route_gives_a_transient_resource_error_without_the_password()
    {
        Func<Task>[] routes =
        [
            () => _accounts.FindByIdAsync("a"), () => _accounts.CountAsync(), () => _accounts.FindAllAsync(PageRequest.Of(0, 1)),
            () => _accounts.FindByLoginsAsync(1), () => _accounts.StreamByLogins(1).ToListAsync().AsTask(),
            () => _accounts.AsQueryable().ToListAsync(), () => Task.FromResult(_accounts.AsQueryable().Count()),
            () => _accounts.InsertAsync(new()), () => _accounts.SaveAsync(new() { Id = "a" }), () => _accounts.SaveAllAsync([new(), new()]),
            () => _accounts.PatchAsync("a", new { Logins = 1 }), () => _accounts.DeleteByIdAsync("a"),
            () => _accounts.DeleteByLoginsAsync(1),
        ];

        var errors = routes.Select(route => Assert.ThrowsAsync<DataAccessResourceException>(() => route())).ToList();

        Assert.That(errors.Select(error => error.IsTransient), Has.All.True);
        Assert.That(errors.Select(error => error.InnerException), Has.All.TypeOf<TimeoutException>());
        Assert.That(errors.Select(error => error.ToString()), Has.None.Contains(Password));
    }

    [Test]
    public void An_unanswered_save_keeps_its_new_id_so_that_saving_again_cannot_store_it_twice()
    {
        var account = new Account();

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => _accounts.SaveAllAsync([account]));

        Assert.That(error.Batch.UnknownIndexes, Is.EqualTo(new[] { 0 }));
        Assert.That(account.Id, Is.Not.Null);
    }
}
