using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.IntegrationTests.Docs;

public class LifecycleExamples : DatabaseTest
{
    public class Article
    {
        public string? Id { get; set; }
        public string Title { get; set; } = "";
        [CreatedDate] public DateTime Created { get; set; }
        [LastModifiedDate] public DateTime Modified { get; set; }
        [CreatedBy] public string? Author { get; set; }
        [LastModifiedBy] public string? Editor { get; set; }
    }

    public class SignedInUser : IAuditorProvider<string>
    {
        public string? Name { get; set; }
        public string? GetCurrentAuditor() => Name;
    }

    public class TitleTrimmer : IEntityListener<Article>
    {
        public ValueTask<Article> BeforeConvertAsync(Article entity, CancellationToken cancellationToken)
        {
            entity.Title = entity.Title.Trim();
            return new(entity);
        }
    }

    public record OrderShipped(Order Order);

    public class Order
    {
        public string? Id { get; set; }
        public bool IsShipped { get; private set; }
        [DomainEvents] private readonly List<object> _events = [];

        public void Ship()
        {
            IsShipped = true;
            _events.Add(new OrderShipped(this));
        }
    }

    public record Notice(string? Id, string Text);

    public class Notifier(IMongoTemplate template) : IDomainEventHandler<OrderShipped>
    {
        public async ValueTask HandleAsync(OrderShipped domainEvent, CancellationToken cancellationToken) =>
            await template.InsertAsync(new Notice(null, $"Order {domainEvent.Order.Id} is on its way"), cancellationToken);
    }

    [Test]
    public async Task The_examples_run()
    {
        var services = new ServiceCollection().AddMongoRepositories(builder => builder.UseDatabase(_ => Database));
        services.AddScoped<SignedInUser>();
        services.AddScoped<IAuditorProvider<string>>(provider => provider.GetRequiredService<SignedInUser>());
        services.AddSingleton<IEntityListener<Article>, TitleTrimmer>();
        services.AddScoped<IDomainEventHandler<OrderShipped>, Notifier>();
        using var root = services.BuildServiceProvider(validateScopes: true);
        using var scope = root.CreateScope();
        scope.ServiceProvider.GetRequiredService<SignedInUser>().Name = "ann";
        var template = scope.ServiceProvider.GetRequiredService<IMongoTemplate>();
        var order = new Order();
        order.Ship();

        var article = await template.SaveAsync(new Article { Title = " Tea " });
        await template.SaveAllAsync([order, order]);

        Assert.That((article.Title, article.Author, article.Editor), Is.EqualTo(("Tea", "ann", "ann")));
        Assert.That(article.Created, Is.EqualTo(article.Modified).And.Not.Default);
        Assert.That(template.AsQueryable<Notice>().Single().Text, Is.EqualTo($"Order {order.Id} is on its way"));
    }
}
