using MongoRepositories;
using Shop.Domain;

namespace Shop.App;

/// <summary>Writes to the customer once a shipped order has been saved.</summary>
internal sealed class ShippingNotifier(ICustomers customers, TextWriter output) : IDomainEventHandler<OrderShipped>
{
    public async ValueTask HandleAsync(OrderShipped domainEvent, CancellationToken cancellationToken)
    {
        if (await customers.FindByIdAsync(domainEvent.CustomerId, cancellationToken) is { } customer)
        {
            output.WriteLine($"To {customer.Email}: your order is on its way.");
        }
    }
}
