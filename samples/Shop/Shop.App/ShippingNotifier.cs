using MongoRepositories;
using Shop.Domain;

namespace Shop.App;

/// <summary>Writes to the customer once a shipped order has been saved. The outbox calls it, also after a crash.</summary>
internal sealed class ShippingNotifier(ICustomers customers, Mailbox mailbox, IOutboxDelivery delivery)
    : IDomainEventHandler<OrderShipped>
{
    public async ValueTask HandleAsync(OrderShipped domainEvent, CancellationToken cancellationToken)
    {
        if (await customers.FindByIdAsync(domainEvent.CustomerId, cancellationToken) is { } customer)
        {
            mailbox.Send(delivery.EventId, $"To {customer.Email}: your order is on its way.");
        }
    }
}
