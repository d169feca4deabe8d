using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using MongoRepositories;
using Shop.Domain;

namespace Shop.App;

/// <summary>The one place that says how the domain is stored.</summary>
public static class ShopServices
{
    public static IServiceCollection AddShop(this IServiceCollection services, IConfiguration configuration, TextWriter output)
    {
        services.AddMongoRepositories(mongo => mongo
            .UseConfiguration(configuration)
            .UseSafeDefaults()
            .UseValidation()
            .UseOutbox()
            .UnwrapSingleValueTypes()
            .Map<Aggregate>(aggregate => aggregate
                .CreatedDate(one => one.CreatedAt)
                .CreatedBy(one => one.CreatedBy)
                .LastModifiedDate(one => one.ModifiedAt)
                .Version(one => one.Version)
                .DomainEvents(one => one.Events)
                .AfterDomainEventsPublication(one => one.ClearEvents()))
            .Map<Customer>(customer => customer
                .ToCollection("customers")
                .Index(one => one.Email, index => index.Unique()))
            .Map<Order>(order => order
                .ToCollection("orders")
                .Sequence(one => one.Number)
                .Index(one => one.CustomerId, index => index.Then(one => one.CreatedAt).Descending()))
            .AddMigration<LowerCaseEmails>()
            .AddRepository<ICustomers, Customer, CustomerId>()
            .AddRepository<IOrders, Order, OrderId>());

        return services
            .AddSingleton(output)
            .AddSingleton<Mailbox>()
            .AddSingleton<IAuditorProvider<string>, Clerk>()
            .AddTransient<IDomainEventHandler<OrderShipped>, ShippingNotifier>()
            .AddTransient<ShippingBoard>()
            .AddTransient<Story>();
    }
}
