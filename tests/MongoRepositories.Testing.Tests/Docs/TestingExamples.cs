using Microsoft.Extensions.DependencyInjection;
using MongoRepositories;
using MongoRepositories.Testing;

namespace Shop.Tests;

public record Order(string? Id, string Customer, decimal Total);

public interface IOrderRepository : IMongoRepository<Order, string>
{
    Task<List<Order>> FindByTotalGreaterThanAsync(decimal total);
}

[SetUpFixture]
public class TestDatabase
{
    public static MongoTestServer Server { get; private set; } = null!;

    [OneTimeSetUp]
    public async Task Start() => Server = await MongoTestServer.StartAsync();

    [OneTimeTearDown]
    public void Stop() => Server?.Dispose();
}

public class OrderRepositoryTests
{
    [Test]
    public async Task Large_orders_are_found()
    {
        await using var provider = new ServiceCollection()
            .AddMongoRepositories(TestDatabase.Server.NewDatabase(), typeof(IOrderRepository).Assembly)
            .BuildServiceProvider();
        var orders = provider.GetRequiredService<IOrderRepository>();
        await orders.SaveAllAsync([new(null, "Amara", 250m), new(null, "Tom", 20m)]);

        var found = await orders.FindByTotalGreaterThanAsync(100m);

        Assert.That(found.Single().Customer, Is.EqualTo("Amara"));
    }
}
