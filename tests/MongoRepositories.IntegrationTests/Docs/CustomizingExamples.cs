using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Docs;

public class CustomizingExamples : DatabaseTest
{
    public interface IRevenue
    {
        Task<decimal> RevenueAsync(CancellationToken token = default);
    }

    public class Revenue(RepositoryContext<Order, string> context) : IRevenue
    {
        public Task<decimal> RevenueAsync(CancellationToken token = default) =>
            context.Template.AsQueryable<Order>().SumAsync(order => order.Total, token);
    }

    public interface IOrderRepository : IMongoRepository<Order, string>, IRevenue;

    public interface IAppRepository<T, TId> : IMongoRepository<T, TId> where T : class
    {
        Task<T> GetAsync(TId id, CancellationToken token = default);
    }

    public class AppRepository<T, TId>(RepositoryContext<T, TId> context, TextWriter log)
        : SimpleMongoRepository<T, TId>(context), IAppRepository<T, TId> where T : class
    {
        public async Task<T> GetAsync(TId id, CancellationToken token = default) =>
            await FindByIdAsync(id, token) ?? throw new KeyNotFoundException($"No {typeof(T).Name} has the id {id}.");

        public override Task<long> DeleteAllAsync(CancellationToken cancellationToken = default)
        {
            log.WriteLine($"Deleting every {typeof(T).Name}");
            return base.DeleteAllAsync(cancellationToken);
        }
    }

    public class Timing(TextWriter log) : IRepositoryInterceptor
    {
        public async ValueTask<object?> InterceptAsync(RepositoryCall call, Func<ValueTask<object?>> proceed)
        {
            var start = Stopwatch.GetTimestamp();
            var result = await proceed();
            log.WriteLine($"{call.Repository.Name}.{call.Method.Name} took {Stopwatch.GetElapsedTime(start)}");
            return result;
        }
    }

    public interface ISoftDeleted
    {
        bool Deleted { get; }
    }

    public class SoftDeleting<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context) where T : class
    {
        protected override async Task<long> DeleteWhereAsync(FilterDefinition<T> filter, CancellationToken cancellationToken) =>
            typeof(T).IsAssignableTo(typeof(ISoftDeleted))
                ? (await Template.UpdateMultiAsync(filter, Builders<T>.Update.Set("Deleted", true), cancellationToken)).ModifiedCount
                : await base.DeleteWhereAsync(filter, cancellationToken);
    }

    public interface ITenantOwned
    {
        string? TenantId { get; set; }
    }

    public class TenantStamp(CurrentTenant tenant) : IEntityListener<ITenantOwned>
    {
        public ValueTask<ITenantOwned> BeforeConvertAsync(ITenantOwned entity, CancellationToken cancellationToken)
        {
            entity.TenantId = tenant.Id;
            return new(entity);
        }
    }

    public interface IOrders : IMongoRepository<Order, string>
    {
        List<Order> FindByTotalGreaterThan(decimal total);

        bool HasLargeOrders() => FindByTotalGreaterThan(1000).Count > 0;

        [IgnoreQueryFilters]
        List<Order> FindByDeletedTrue();
    }

    public interface IAppOrders : IAppRepository<Order, string>;

    [Test]
    public async Task A_fragment()
    {
        var orders = new MongoRepositoryFactory(Database, mongo => mongo.AddFragment<IRevenue, Revenue>()).Create<IOrderRepository>();
        orders.SaveAll([new() { Total = 1.5m }, new() { Total = 2 }]);

        Assert.That(await orders.RevenueAsync(), Is.EqualTo(3.5m));
    }

    [Test]
    public void A_base_class_and_an_interceptor()
    {
        using var log = new StringWriter();
        using var provider = new ServiceCollection().AddSingleton<TextWriter>(log).AddMongoRepositories(mongo =>
        {
            mongo.UseDatabase(_ => Database).AddRepository<IAppOrders>();
            mongo.UseBaseRepository(typeof(AppRepository<,>));
            mongo.AddInterceptor<Timing>();
        }).BuildServiceProvider();
        var orders = provider.GetRequiredService<IAppOrders>();

        orders.DeleteAll();

        Assert.ThrowsAsync<KeyNotFoundException>(() => orders.GetAsync("absent"));
        Assert.That(log.ToString(), Does.StartWith("Deleting every Order").And.Contain("IAppOrders.DeleteAll took"));
    }

    [Test]
    public void Soft_delete()
    {
        var orders = new MongoRepositoryFactory(Database, mongo =>
        {
            mongo.UseBaseRepository(typeof(SoftDeleting<,>));
            mongo.AddQueryFilter<ISoftDeleted>(_ => entity => !entity.Deleted);
        }).Create<IOrders>();
        var order = orders.Save(new() { Total = 2000 });
        Assert.That(orders.HasLargeOrders(), Is.True);

        orders.Delete(order);

        Assert.That(orders.HasLargeOrders(), Is.False);
        Assert.That(orders.FindByDeletedTrue().Single().Id, Is.EqualTo(order.Id));
    }

    [Test]
    public void Multi_tenancy()
    {
        var services = new ServiceCollection().AddScoped<CurrentTenant>();
        services.AddScoped<IEntityListener<ITenantOwned>, TenantStamp>();
        services.AddMongoRepositories(mongo =>
        {
            mongo.UseDatabase(_ => Database).AddRepository<IOrders>();
            mongo.AddQueryFilter<ITenantOwned>(provider =>
            {
                var tenantId = provider.GetRequiredService<CurrentTenant>().Id;
                return entity => entity.TenantId == tenantId;
            });
        });
        using var container = services.BuildServiceProvider(validateScopes: true);
        var (north, south) = (OrdersOf("north"), OrdersOf("south"));

        north.Save(new() { Total = 5, TenantId = "south" });

        Assert.That((north.FindByTotalGreaterThan(0).Count, south.FindByTotalGreaterThan(0).Count), Is.EqualTo((1, 0)));

        IOrders OrdersOf(string tenant)
        {
            var scoped = container.CreateScope().ServiceProvider;
            scoped.GetRequiredService<CurrentTenant>().Id = tenant;
            return scoped.GetRequiredService<IOrders>();
        }
    }

    public class CurrentTenant
    {
        public string Id { get; set; }
    }

    public class Order : ISoftDeleted, ITenantOwned
    {
        public string Id { get; set; }

        public string TenantId { get; set; }

        public decimal Total { get; set; }

        public bool Deleted { get; set; }
    }
}
