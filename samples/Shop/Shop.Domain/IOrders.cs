namespace Shop.Domain;

public interface IOrders
{
    Task SaveAsync(Order order, CancellationToken token = default);

    Task<Order?> FindByIdAsync(OrderId id, CancellationToken token = default);

    Task<List<Order>> FindByCustomerIdOrderByCreatedAtDescAsync(CustomerId customerId, CancellationToken token = default);
}
