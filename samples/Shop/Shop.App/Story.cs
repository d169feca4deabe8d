using MongoRepositories;
using Shop.Domain;

namespace Shop.App;

/// <summary>A customer signs up and orders, and the shop ships the order.</summary>
public sealed class Story(ICustomers customers, IOrders orders, Mailbox mailbox, TextWriter output)
{
    public async Task RunAsync()
    {
        var amara = new Customer("Amara", new Email("amara@example.org"));
        await SignUpAsync(amara);
        await SignUpAsync(new Customer("Tom", new Email("AMARA@example.org")));

        var order = new Order(amara.Id);
        order.Add("Teapot", 1, 24m);
        order.Add("Cup", 4, 6m);
        await orders.SaveAsync(order);

        order.Ship();
        await orders.SaveAsync(order);
        output.WriteLine(await mailbox.ReceiveAsync());

        foreach (var found in await orders.FindByCustomerIdOrderByCreatedAtDescAsync(amara.Id))
        {
            output.WriteLine($"{found.Status}: {found.Lines.Count} lines for {found.Total}, taken by the {found.CreatedBy}.");
        }
    }

    private async Task SignUpAsync(Customer customer)
    {
        try
        {
            await customers.SaveAsync(customer);
            output.WriteLine($"{customer.Name} signed up.");
        }
        catch (DuplicateKeyException error) when (error.Properties.Contains(nameof(Customer.Email)))
        {
            output.WriteLine($"{customer.Name} cannot sign up: {customer.Email} is taken.");
        }
    }
}
