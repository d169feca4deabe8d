using MongoDB.Bson;
using MongoDB.Driver;
using TestServers;

namespace MongoRepositories.IntegrationTests.Deployments;

public class AuthenticationTests(Way way) : DeploymentTest(way, Topology.Authenticated)
{
    private const string Password = "p@ss:w/ord";
    private const int Unauthorized = 13;

    [Test]
    public async Task The_readWrite_role_is_enough_for_indexes_every_route_and_transactions()
    {
        using var user = new OwnClient(Login(CreateUser("readWrite"), Password));
        var factory = new MongoRepositoryFactory(user.Database);
        var orders = Twin(factory.Create<IOrders>());

        await factory.Template.EnsureIndexesAsync();
        await AssertEveryRouteWorksAsync(orders);
        await InTransactionAsync(factory.Transactions, () => orders.UpdateByIdAsync(1, AddOne));

        Assert.That(StoredTotals(), Is.EqualTo([12, 22, 31]));
    }

    [Test]
    public async Task A_user_who_may_only_read_is_told_to_get_a_role_and_changes_nothing()
    {
        var order = await Orders.SaveAsync(new(1, "eu", 10));
        using var user = new OwnClient(Login(CreateUser("read"), Password));
        var orders = OrdersIn(user.Database);
        Func<Task>[] writes =
        [
            () => orders.InsertAsync(new(2, "eu")), () => orders.SaveAsync(order with { Total = 11 }),
            () => orders.UpdateByIdAsync(1, AddOne), () => orders.DeleteAsync(order),
        ];

        var errors = writes.Select(write => Assert.ThrowsAsync<DataAccessException>(() => write())).ToList();

        Assert.That(errors.Select(error => (error.ServerCode, error.IsTransient)), Is.All.EqualTo((Unauthorized, false)));
        Assert.That(errors.Select(error => error.Message), Has.All.Contains("Grant the role"));
        Assert.That(await orders.FindAllAsync(), Is.EqualTo([order]));
    }

    [Test]
    public void A_wrong_password_is_a_lasting_resource_error_that_does_not_show_it()
    {
        using var user = new OwnClient(Login(CreateUser("readWrite"), "not-the-password"));

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => OrdersIn(user.Database).CountAsync());

        Assert.That(error.IsTransient, Is.False);
        Assert.That(error.ToString(), Does.Contain("credentials").And.Not.Contain("not-the-password"));
    }

    [Test]
    public void A_client_without_a_login_is_refused()
    {
        using var anonymous = new OwnClient(ConnectionString, settings => settings.Credential = null);

        var error = Assert.ThrowsAsync<DataAccessException>(() => OrdersIn(anonymous.Database).CountAsync());

        Assert.That((error.ServerCode, error.IsTransient), Is.EqualTo((Unauthorized, false)));
    }

    private string CreateUser(string role)
    {
        Database.RunCommand<BsonDocument>($"{{ createUser: '{role}-user', pwd: '{Password}', roles: ['{role}'] }}");
        return $"{role}-user";
    }

    private string Login(string user, string password) => new MongoUrlBuilder(ConnectionString)
    {
        Username = user,
        Password = password,
        AuthenticationSource = Database.DatabaseNamespace.DatabaseName,
    }.ToString();
}
