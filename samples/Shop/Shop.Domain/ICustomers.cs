namespace Shop.Domain;

public interface ICustomers
{
    Task SaveAsync(Customer customer, CancellationToken token = default);

    Task<Customer?> FindByIdAsync(CustomerId id, CancellationToken token = default);

    Task<Customer?> FindByEmailAsync(Email email, CancellationToken token = default);
}
