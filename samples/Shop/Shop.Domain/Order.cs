using System.ComponentModel.DataAnnotations;

namespace Shop.Domain;

public readonly record struct OrderId(Guid Value);

public enum OrderStatus
{
    Open,
    Shipped,
}

public sealed record OrderLine([Required] string Product, [Range(1, 999)] int Quantity, decimal UnitPrice);

public sealed record OrderShipped(OrderId OrderId, CustomerId CustomerId);

public sealed class Order(CustomerId customerId) : Aggregate
{
    private readonly List<OrderLine> _lines = [];

    public OrderId Id { get; private set; }

    /// <summary>What the customer quotes. It is 0 until the order is saved.</summary>
    public long Number { get; private set; }

    public CustomerId CustomerId { get; } = customerId;

    public OrderStatus Status { get; private set; }

    public IReadOnlyList<OrderLine> Lines => _lines;

    public decimal Total => _lines.Sum(line => line.Quantity * line.UnitPrice);

    public void Add(string product, int quantity, decimal unitPrice)
    {
        RequireOpen();
        _lines.Add(new OrderLine(product, quantity, unitPrice));
    }

    public void Ship()
    {
        RequireOpen();
        Status = OrderStatus.Shipped;
        Raise(new OrderShipped(Id, CustomerId));
    }

    private void RequireOpen()
    {
        if (Status != OrderStatus.Open)
        {
            throw new InvalidOperationException("The order has already been shipped.");
        }
    }
}
