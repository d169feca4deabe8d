using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Docs;

public class OutboxExamples : DatabaseTest
{
    public record InvoicePaid(int InvoiceId);

    public class Invoice
    {
        public int Id { get; set; }
        public bool IsPaid { get; private set; }
        [DomainEvents] private readonly List<object> _events = [];

        public void Pay()
        {
            IsPaid = true;
            _events.Add(new InvoicePaid(Id));
        }
    }

    public record Receipt(Guid Id, int InvoiceId);

    public class ReceiptWriter(IMongoTemplate template, IOutboxDelivery delivery) : IDomainEventHandler<InvoicePaid>
    {
        // The receipt has the event's id, so a second delivery does not create a second receipt.
        public async ValueTask HandleAsync(InvoicePaid domainEvent, CancellationToken cancellationToken) =>
            await template.SaveAsync(new Receipt(delivery.EventId, domainEvent.InvoiceId), cancellationToken);
    }

    [Test]
    public async Task Delivering()
    {
        var (builder, connectionString) = (Host.CreateEmptyApplicationBuilder(settings: null), ConnectionString);
        var services = builder.Services;
        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(connectionString)
            .AddRepository<IMongoRepository<Invoice, int>>()
            .UseOutbox(outbox => outbox.MaxAttempts = 5));
        services.AddScoped<IDomainEventHandler<InvoicePaid>, ReceiptWriter>();
        using var host = builder.Build();
        await host.StartAsync();
        var invoice = new Invoice { Id = 1 };
        invoice.Pay();

        await host.Services.GetRequiredService<IMongoRepository<Invoice, int>>().SaveAsync(invoice);

        LeakWatch.Eventually(() => Stored("receipt").Count, 1, "Receipts");
        var outbox = host.Services.GetRequiredService<IMongoOutbox>();
        foreach (var parked in await outbox.ListParkedAsync())
        {
            Console.WriteLine($"{parked.EventType} of {parked.EntityId}: {parked.Error}");
            await outbox.RetryAsync(parked.Id);
        }

        await host.StopAsync();
    }

    [Test]
    public async Task A_database_for_each_tenant()
    {
        var (services, sharedDatabase) = (new ServiceCollection().AddSingleton(Client), NewDatabaseName());
        services.AddMongoRepositories(mongo => mongo
            .UseDatabase(_ => Database)
            .UseOutbox(outbox => outbox.Database = provider => provider.GetRequiredService<IMongoClient>().GetDatabase(sharedDatabase))
            .AddRepository<IMongoRepository<Invoice, int>>());
        services.AddScoped<IDomainEventHandler<InvoicePaid>, ReceiptWriter>();
        await using var container = services.BuildServiceProvider();
        var invoice = new Invoice { Id = 1 };
        invoice.Pay();

        await container.GetRequiredService<IMongoTemplate>().SaveAsync(invoice);

        var events = Client.GetDatabase(sharedDatabase).GetCollection<object>("mongoRepositories.outbox");
        Assert.That(events.CountDocuments("{}"), Is.EqualTo(1));
    }
}
