using Vogen;

namespace Shop.Domain;

[ValueObject<Guid>]
public readonly partial struct CustomerId;

public sealed class Customer(string name, Email email) : Aggregate
{
    public CustomerId Id { get; private set; }

    public string Name { get; } = name;

    public Email Email { get; } = email;
}
