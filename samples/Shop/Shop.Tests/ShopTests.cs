using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoDB.Bson;
using MongoRepositories;
using Shop.App;
using Shop.Domain;

namespace Shop.Tests;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class ShopTests : IDisposable
{
    private readonly StringWriter _output = new();
    private readonly Customer _amara = new("Amara", new Email("amara@example.org"));
    private readonly IHost _host;

    public ShopTests()
    {
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        builder.Configuration["ConnectionStrings:MongoDB"] = TestDatabase.Server.NewDatabase();
        builder.Services.AddShop(builder.Configuration, _output);
        _host = builder.Build();
    }

    private ICustomers Customers => _host.Services.GetRequiredService<ICustomers>();

    private IOrders Orders => _host.Services.GetRequiredService<IOrders>();

    [SetUp]
    public Task Start() => _host.StartAsync();

    public void Dispose()
    {
        _host.Dispose();
        _output.Dispose();
    }

    [Test]
    public async Task A_new_customer_gets_an_id_and_is_found_by_email()
    {
        await Customers.SaveAsync(_amara);

        var found = await Customers.FindByEmailAsync(new Email("Amara@Example.org"));

        Assert.That(_amara.Id.Value, Is.Not.EqualTo(Guid.Empty));
        Assert.That(found?.Id, Is.EqualTo(_amara.Id));
    }

    [Test]
    public async Task The_migration_lets_an_address_with_capitals_be_found()
    {
        var template = _host.Services.GetRequiredService<IMongoTemplate>();
        await Customers.SaveAsync(_amara);
        await template.InCollection("customers").UpdateMultiAsync<BsonDocument>("{}", "{ $set: { email: 'Amara@Example.org' } }");

        await new LowerCaseEmails().RunAsync(template, CancellationToken.None);

        Assert.That(await Customers.FindByEmailAsync(_amara.Email), Is.Not.Null);
    }

    [Test]
    public async Task An_email_that_is_taken_is_refused()
    {
        await Customers.SaveAsync(_amara);

        Assert.That(
            () => Customers.SaveAsync(new Customer("Tom", _amara.Email)),
            Throws.TypeOf<DuplicateKeyException>().With.Property(nameof(DuplicateKeyException.Properties)).One.EqualTo("Email"));
    }

    [Test]
    public async Task Orders_are_numbered_as_they_come()
    {
        await Customers.SaveAsync(_amara);
        Order first = new(_amara.Id), second = new(_amara.Id);

        await Orders.SaveAsync(first);
        await Orders.SaveAsync(second);

        Assert.That((first.Number, second.Number), Is.EqualTo((1, 2)));
    }

    [Test]
    public void An_order_for_no_items_is_refused()
    {
        var order = new Order(_amara.Id);
        order.Add("Tea", 0, 4.50m);

        var error = Assert.ThrowsAsync<EntityValidationException>(() => Orders.SaveAsync(order));

        Assert.That(error?.Failures.Single().Path, Is.EqualTo("Lines[0].Quantity"));
    }

    [Test]
    public async Task An_order_loads_with_its_lines_and_who_took_it()
    {
        var order = await PlaceOrderAsync();

        var loaded = await Orders.FindByIdAsync(order.Id);

        Assert.That(loaded!.Lines, Is.EqualTo([new OrderLine("Cup", 4, 6m)]));
        Assert.That(loaded.CreatedBy, Is.EqualTo("front desk"));
        Assert.That(loaded.CreatedAt, Is.EqualTo(DateTimeOffset.UtcNow).Within(5).Minutes);
    }

    [Test]
    public async Task An_order_that_two_clerks_ship_is_shipped_once()
    {
        var order = await PlaceOrderAsync();
        var copy = await Orders.FindByIdAsync(order.Id);
        order.Ship();
        copy!.Ship();

        await Orders.SaveAsync(order);

        Assert.That(() => Orders.SaveAsync(copy), Throws.TypeOf<OptimisticLockingException>());
        var mail = await _host.Services.GetRequiredService<Mailbox>().ReceiveAsync();
        Assert.That(mail, Is.EqualTo("To amara@example.org: your order is on its way."));
    }

    [Test]
    public async Task The_story_runs()
    {
        await _host.Services.GetRequiredService<Story>().RunAsync();

        Assert.That(_output.ToString(), Is.EqualTo("""
            Amara signed up.
            Tom cannot sign up: amara@example.org is taken.
            To amara@example.org: your order is on its way.
            Shipped: 2 lines for 48, taken by the front desk.

            """.ReplaceLineEndings()));
    }

    [Test]
    public async Task The_board_shows_an_order_once_it_is_shipped()
    {
        var board = _host.Services.GetRequiredService<ShippingBoard>();
        var start = await board.NowAsync();
        await PlaceOrderAsync();
        var order = await PlaceOrderAsync();
        order.Ship();
        await Orders.SaveAsync(order);

        var change = await board.ShippedAfter(start).FirstAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));

        Assert.That(change.Id, Is.EqualTo(order.Id));
        Assert.That(change.Entity?.Status, Is.EqualTo(OrderStatus.Shipped));
    }

    private async Task<Order> PlaceOrderAsync()
    {
        await Customers.SaveAsync(_amara);
        var order = new Order(_amara.Id);
        order.Add("Cup", 4, 6m);
        await Orders.SaveAsync(order);
        return order;
    }
}
