namespace MongoRepositories.IntegrationTests.Docs;

public class ChangeStreamsExamples : DatabaseTest
{
    public enum Status { Open, Paid }

    public record Order(int Id, Status Status, decimal Total);

    public record Checkpoint(string Id, string Token);

    public interface IOrders : IMongoRepository<Order, int>
    {
        IAsyncEnumerable<EntityChange<Order>> WatchByStatus(Status status, ChangePosition? after, CancellationToken token);

        IAsyncEnumerable<EntityChange<Order>> WatchAll(ChangePosition? after, CancellationToken token);
    }

    [Test]
    public async Task Watching_and_resuming()
    {
        var factory = new MongoRepositoryFactory(Database);
        var (orders, template) = (factory.Create<IOrders>(), factory.Template);
        using var stopping = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        var token = stopping.Token;
        List<object> shipped = [];
        await SaveAsync(await template.GetChangePositionAsync<Order>());
        orders.InsertAll([new(1, Status.Paid, 2000), new(2, Status.Open, 5), new(3, Status.Paid, 3000)]);

        Assert.CatchAsync<OperationCanceledException>(RunAsync);

        Assert.That(shipped, Is.EqualTo([1, 3]));

        async Task RunAsync()
        {
            var saved = await template.FindByIdAsync<Checkpoint>("large orders", token);
            var after = saved is null ? null : ChangePosition.Parse(saved.Token);

            await foreach (var change in template.WatchAsync((Order order) => order.Total > 1000, after, onProgress: SaveAsync, token))
            {
                await HandleAsync(change);
                await SaveAsync(change.Position);
            }
        }

        Task SaveAsync(ChangePosition position) => template.SaveAsync(new Checkpoint("large orders", position.ToToken()), token);

        Task HandleAsync(EntityChange<Order> change)
        {
            shipped.Add(change.Id);
            return shipped.Count == 2 ? stopping.CancelAsync() : Task.CompletedTask;
        }
    }

    [Test]
    public async Task Loading_and_then_watching()
    {
        var factory = new MongoRepositoryFactory(Database);
        var (orders, template) = (factory.Create<IOrders>(), factory.Template);
        using var stopping = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        var token = stopping.Token;
        orders.Insert(new(1, Status.Open, 5));

        var now = await template.GetChangePositionAsync<Order>(token);
        var cache = (await orders.FindAllAsync(token)).ToDictionary(order => order.Id);

        orders.Insert(new(2, Status.Paid, 7));
        orders.DeleteById(1);

        var updating = KeepUpToDateAsync();

        LeakWatch.Eventually(() => cache.ContainsKey(1), false, "The deleted order is cached");
        Assert.That((await orders.WatchByStatus(Status.Paid, now, token).FirstAsync(token)).Id, Is.EqualTo(2));
        await stopping.CancelAsync();
        Assert.CatchAsync<OperationCanceledException>(() => updating);
        Assert.That(cache.Keys, Is.EqualTo([2]));

        async Task KeepUpToDateAsync()
        {
            await foreach (var change in orders.WatchAll(now, token))
            {
                if (change.Entity is { } order)
                {
                    cache[order.Id] = order;
                }
                else
                {
                    cache.Remove((int)change.Id);
                }
            }
        }
    }
}
