using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.IntegrationTests.Docs;

public class TypedMapExamples : DatabaseTest
{
    public abstract class Aggregate
    {
        private readonly List<object> _events = [];

        public IReadOnlyList<object> Events => _events;

        public DateTime Created { get; set; }

        public Guid Author { get; set; }

        public void Raise(object domainEvent) => _events.Add(domainEvent);

        public void ClearEvents() => _events.Clear();
    }

    public record Line(string Sku);

    public class Order : Aggregate
    {
        private readonly string _note = "";

        public int Id { get; set; }

        public string Customer { get; set; } = "";

        public bool IsOpen { get; set; }

        public List<Line> Lines { get; set; } = [];

        public bool HasNote() => _note.Length > 0;
    }

    public class Visitor : IAuditorProvider<Guid?>
    {
        public Guid? Id { get; set; }
        public Guid? GetCurrentAuditor() => Id;
    }

    [Test]
    public void The_examples_run()
    {
        using var services = new ServiceCollection().AddSingleton<IAuditorProvider<Guid?>, Visitor>().BuildServiceProvider();
        var template = new MongoRepositoryFactory(Database, Configure, services).Template;
        var order = new Order { Id = 1, Customer = "ann", IsOpen = true };
        order.Raise("placed");

        template.EnsureIndexes<Order>();
        template.Insert(order);

        Assert.That(order.Events, Is.Empty);
        Assert.That(Stored("order").Single().Names, Is.EquivalentTo(["_id", "created", "note", "customer", "isOpen", "lines"]));
        Assert.Throws<DuplicateKeyException>(() => template.Insert(new Order { Id = 2, Customer = "ann", IsOpen = true }));
    }

    private static void Configure(MongoRepositoriesBuilder mongo)
    {
        mongo.UseSafeDefaults();

        mongo.Map<Aggregate>(aggregate => aggregate
            .CreatedDate(one => one.Created)
            .CreatedBy(one => one.Author)
            .DomainEvents(one => one.Events)
            .AfterDomainEventsPublication(one => one.ClearEvents()));

        mongo.Map<Order>(order => order.Field(order.Member("_note"), "note"));

        mongo.Map<Order>(order => order
            .Index(one => one.Customer, index => index.Unique().PartialFilter(one => one.IsOpen))
            .Index(one => one.Customer, index => index.Then(one => one.Created).Descending())
            .Index(one => one.Lines.Select(line => line.Sku)));
    }
}
