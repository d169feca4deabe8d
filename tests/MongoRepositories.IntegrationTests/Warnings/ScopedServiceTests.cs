using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace MongoRepositories.IntegrationTests.Warnings;

public class ScopedServiceTests : DatabaseTest
{
    private IServiceCollection _services;

    [SetUp]
    public void Register() => _services = new ServiceCollection().AddFakeLogging().AddSingleton(Database)
        .AddMongoRepositories(mongo => mongo.Strict().AddRepository<IOrders>().AddRepository<IOrderReader>());

    [TestCase(typeof(IEntityListener<Order>), typeof(Visitor))]
    [TestCase(typeof(IEntityListener<object>), typeof(Listener<object>))]
    [TestCase(typeof(IEntityListener<>), typeof(Listener<>))]
    [TestCase(typeof(IDomainEventHandler<Placed>), typeof(Visitor))]
    [TestCase(typeof(IAuditorProvider<Guid?>), typeof(Visitor))]
    [TestCase(typeof(ITenantProvider<string>), typeof(Visitor))]
    public async Task The_start_names_the_singleton_the_service_and_the_cure(Type service, Type implementation)
    {
        _services.AddScoped(service, implementation).AddSingleton<Holder<IOrders>>();

        var warnings = await WarningsAsync(provider => provider.GetRequiredService<Holder<IOrders>>());

        Assert.That(warnings.AtStart, Has.Count.EqualTo(1).And.All.Contains("singleton Holder<IOrders> holds IOrders")
            .And.All.Contains($"scoped {implementation.Name.Split('`')[0]}").And.All.Contains("IServiceScopeFactory"));
        Assert.That(warnings.AtEnd, Is.EqualTo(warnings.AtStart));
    }

    [Test]
    public async Task Transient_services_are_followed_on_both_sides()
    {
        _services.AddScoped<Visitor>().AddTransient<IEntityListener<Order>, Forwarder>()
            .AddTransient(typeof(Holder<>)).AddKeyedSingleton<Holder<Holder<IOrders>>>("key");

        Assert.That((await WarningsAsync()).AtStart, Has.One.Contains("Holder<Holder<IOrders>>").And.One.Contains("scoped Visitor"));
    }

    [Test]
    public async Task A_singleton_from_a_factory_function_shows_when_it_is_resolved()
    {
        _services.AddScoped<IEntityListener<Order>, Visitor>()
            .AddSingleton(provider => new Holder<IOrders>(provider.GetRequiredService<IOrders>()));

        var warnings = await WarningsAsync(scope => scope.GetRequiredService<Holder<IOrders>>());

        Assert.That(warnings.AtStart, Is.Empty);
        Assert.That(warnings.AtEnd, Has.Count.EqualTo(1).And.All.Contains("root provider").And.All.Contains("scoped Visitor"));
    }

    [TestCase("scoped holder")]
    [TestCase("singleton listener")]
    [TestCase("other entity")]
    [TestCase("other event")]
    [TestCase("only reads")]
    [TestCase("replaced provider")]
    [TestCase("accepted")]
    public async Task Good_code_gets_no_warning(string code)
    {
        _ = code switch
        {
            "scoped holder" => _services.AddScoped<IEntityListener<Order>, Visitor>().AddScoped<Holder<IOrders>>(),
            "singleton listener" => WithSingleton().AddSingleton<IEntityListener<Order>, Visitor>().AddScoped<Visitor>(),
            "other entity" => WithSingleton().AddScoped<IEntityListener<Placed>, Listener<Placed>>(),
            "other event" => WithSingleton().AddScoped<IDomainEventHandler<string>>(_ => null),
            "only reads" => _services.AddScoped<IAuditorProvider<Guid?>, Visitor>().AddSingleton<Holder<IOrderReader>>(),
            "replaced provider" => WithSingleton()
                .AddScoped<ITenantProvider<string>, Visitor>().AddSingleton<ITenantProvider<string>, Visitor>(),
            _ => _services.AddScoped<IEntityListener<Order>, Visitor>().AddSingleton<Accepting>(),
        };

        var warnings = await WarningsAsync(scope => _ = (
            scope.GetService<Holder<IOrders>>(), scope.GetService<Holder<IOrderReader>>(), scope.GetService<Accepting>()));

        Assert.That(warnings.AtEnd, Is.Empty);

        IServiceCollection WithSingleton() => _services.AddSingleton<Holder<IOrders>>();
    }

    private async Task<(List<string> AtStart, List<string> AtEnd)> WarningsAsync(Action<IServiceProvider>? resolve = null)
    {
        await using var provider = _services.BuildServiceProvider(new ServiceProviderOptions { ValidateScopes = true });
        await provider.GetServices<IHostedService>().OfType<IHostedLifecycleService>().Single().StartingAsync(default);
        var atStart = Logged();
        using var scope = provider.CreateScope();
        resolve?.Invoke(scope.ServiceProvider);
        return (atStart, Logged());

        List<string> Logged() =>
            [.. provider.GetFakeLogCollector().GetSnapshot().Where(entry => entry.Id == 100).Select(entry => entry.Message)];
    }

    public interface IEvent;

    public record Placed : IEvent;

    public record Order(int Id, [TenantId] string Shop, [CreatedBy] Guid Clerk)
    {
        [DomainEvents]
        public List<IEvent> Events { get; } = [];
    }

    public interface IOrders : IMongoRepository<Order, int>;

    public interface IOrderReader : IRepository<Order, int>
    {
        Order? FindByClerk(Guid clerk);
    }

    public record Holder<T>(T Held);

    [AcceptWarning(WarningKind.ScopedService)]
    public record Accepting(IOrders Orders);

    public record Forwarder(Visitor Visitor) : IEntityListener<Order>;

    public class Listener<T> : IEntityListener<T>
        where T : class;

    public class Visitor : IEntityListener<Order>, IDomainEventHandler<Placed>, IAuditorProvider<Guid?>, ITenantProvider<string>
    {
        public ValueTask HandleAsync(Placed domainEvent, CancellationToken cancellationToken) => default;

        public Guid? GetCurrentAuditor() => null;

        public string GetCurrentTenant() => "north";
    }
}
