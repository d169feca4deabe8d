using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Clusters;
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

    [Test]
    public void A_wrong_password_is_not_taken_for_an_outage_by_the_calls_that_follow_the_first()
    {
        using var user = new OwnClient(
            Login(CreateUser("readWrite"), "not-the-password"), settings => settings.ServerSelectionTimeout = TimeSpan.FromSeconds(0.2));
        var orders = OrdersIn(user.Database);
        LeakWatch.Eventually(() => user.Database.Client.Cluster.Description.State, ClusterState.Connected, "The server");

        var errors = Enumerable.Range(0, 3).Select(_ => Assert.ThrowsAsync<DataAccessResourceException>(() => orders.CountAsync()));

        Assert.That(errors.Select(error => error.Message).ToList(), Has.All.Contains("credentials"));
    }

    [Test]
    public async Task The_health_check_needs_a_login_with_a_role([Values] bool hasDatabaseForEachTenant)
    {
        var reader = CreateUser("read");
        var anonymous = new MongoUrlBuilder(ConnectionString) { Username = null, Password = null, AuthenticationSource = null };

        var allowed = await CheckHealthAsync(Login(reader, Password), hasDatabaseForEachTenant);
        var wrongPassword = await CheckHealthAsync(Login(reader, "not-the-password"), hasDatabaseForEachTenant);
        var noLogin = await CheckHealthAsync(anonymous.ToString(), hasDatabaseForEachTenant);

        Assert.That(allowed.Status, Is.EqualTo(HealthStatus.Healthy));
        Assert.That(new[] { wrongPassword.Status, noLogin.Status }, Has.All.EqualTo(HealthStatus.Unhealthy));
        Assert.That(new[] { wrongPassword.Description, noLogin.Description }, Has.All.Contains("credentials"));
    }

    [Test]
    public async Task The_health_check_fails_for_a_user_without_a_role_on_the_database()
    {
        Database.RunCommand<BsonDocument>($"{{ createUser: 'guest', pwd: '{Password}', roles: [] }}");

        var entry = await CheckHealthAsync(Login("guest", Password), hasDatabaseForEachTenant: false);

        Assert.That(entry.Status, Is.EqualTo(HealthStatus.Unhealthy));
        Assert.That(entry.Description, Does.Contain("role"));
    }

    private async Task<HealthReportEntry> CheckHealthAsync(string connectionString, bool hasDatabaseForEachTenant)
    {
        var services = new ServiceCollection().AddLogging().AddMongoRepositories(mongo =>
        {
            mongo.UseConnectionString(connectionString);
            if (hasDatabaseForEachTenant)
            {
                mongo.UseDatabase(_ => Database);
            }
        });
        services.AddHealthChecks().AddMongoRepositories(timeout: TimeSpan.FromMinutes(1));
        await using var provider = services.BuildServiceProvider();
        return (await provider.GetRequiredService<HealthCheckService>().CheckHealthAsync()).Entries["mongodb"];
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
