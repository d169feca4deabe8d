using MongoRepositories;
using Shop.Domain;

namespace Shop.App;

/// <summary>Tells the warehouse of each order that is shipped, by this process or by any other.</summary>
public sealed class ShippingBoard(IMongoTemplate template)
{
    public Task<ChangePosition> NowAsync(CancellationToken token = default) => template.GetChangePositionAsync<Order>(token);

    public IAsyncEnumerable<EntityChange<Order>> ShippedAfter(ChangePosition position, CancellationToken token = default) =>
        template.WatchAsync((Order order) => order.Status == OrderStatus.Shipped, position, cancellationToken: token);
}
