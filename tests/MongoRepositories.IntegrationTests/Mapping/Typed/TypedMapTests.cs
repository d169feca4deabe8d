using System.Linq.Expressions;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.IntegrationTests.Auditing;
using MongoRepositories.IntegrationTests.Mapping.Typed.Plain;

namespace MongoRepositories.IntegrationTests.Mapping.Typed;

public enum State { Open, Closed }

public record Buyer(int Id);

/// <summary>Runs the same classes once with attributes, and once without any but with <c>Map</c>.</summary>
public sealed class TypedMapTests : DatabaseTest
{
    private Surroundings _surroundings;

    [SetUp]
    public void Reset() => _surroundings = new();

    [Test]
    public void Both_ways_give_the_same_indexes()
    {
        var other = Client.GetDatabase(NewDatabaseName());
        Template(other, mongo => mongo.Map<Annotated.Order>(_ => { })).EnsureIndexes<Annotated.Order>();

        Template(Database, MapAll).EnsureIndexes<Order>();

        Assert.That(Indexes(Database, "orders"), Has.Count.EqualTo(9).And.EquivalentTo(Indexes(other, "orders")));
    }

    [Test]
    public void Both_ways_send_the_same_commands_and_publish_the_same_events()
    {
        var annotated = Run(_ => { }, Annotated.Order.Create(1, "Tea", null), order => order.Raise("placed"), order => order.Total++);
        var mapped = Run(MapAll, Order.Create(1, "Tea", null), order => order.Raise("placed"), order => order.Total++);

        Assert.That(mapped, Is.EqualTo(annotated));
        Assert.That(mapped[^1], Does.Contain("\"rev\" : 3").And.Contain("\"deleted\" : true").And.Not.Contain("events"));
        Assert.That(_surroundings.Published, Is.EqualTo(["placed", "placed"]));
    }

    [Test]
    public void Former_names_are_tried_in_the_order_given()
    {
        Store("orders", "{ _id: 1, shop: 'north', label: 'second', name: 'first', _class: 'order' }");

        Assert.That(Template(Database, MapAll).FindById<Order>(1).Title, Is.EqualTo("first"));
    }

    [Test]
    public void An_index_on_a_nested_path_holds_for_that_path_alone()
    {
        // A partial filter can negate a flag from MongoDB 6.0 on.
        var canNegate = Database.RunCommand<BsonDocument>("{ buildInfo: 1 }")["versionArray"][0] >= 6;
        Expression<Func<Trip, bool>> isPublished = canNegate
            ? one => !one.IsDraft && one.From.Zip > 0
            : one => one.IsDraft == false && one.From.Zip > 0;
        var template = Template(Database, mongo => mongo
            .Map<Address>(address => address.Field(one => one.City, "c"))
            .Map<Trip>(trip => trip
                .Index(one => one.From.City, index => index.Unique().PartialFilter(isPublished))
                .Index(one => one.Labels["colour"])
                .TextIndex(one => one.To, weight: 2)));

        template.EnsureIndexes<Trip>();
        template.InsertAll([Trip(1, isDraft: false), Trip(2, isDraft: true)]);

        Assert.That(
            Indexes(Database, "trip").Select(index => index["name"].AsString),
            Is.EquivalentTo(["_id_", "from.c_1", "labels.colour_1", "text"]));
        Assert.That(Indexes(Database, "trip").Find(index => index["name"] == "text")["weights"], Is.EqualTo(new BsonDocument("to.c", 2)));
        Assert.Throws<DuplicateKeyException>(() => template.Insert(Trip(3, isDraft: false)));

        static Trip Trip(int id, bool isDraft) => new(id, new("Oslo", 1), new("Rome", 2), isDraft, []);
    }

    [Test]
    public void An_index_can_name_the_value_of_an_unwrapped_type()
    {
        var template = Template(Database, mongo => mongo.UnwrapSingleValueTypes().Map<Post>(post => post
            .Index(one => one.Slug.Value, index => index.Unique().PartialFilter(one => one.Slug.Value == "a"))));

        template.EnsureIndexes<Post>();

        var index = Indexes(Database, "post")[^1];
        Assert.That(index["key"], Is.EqualTo(new BsonDocument("slug", 1)));
        Assert.That(index["partialFilterExpression"], Is.EqualTo(new BsonDocument("slug", "a")));
    }

    [Test]
    public void An_interface_maps_the_classes_that_implement_it()
    {
        var template = Template(Database, mongo => mongo.Strict().Map<IRaising>(raising => raising
            .DomainEvents(one => one.Pending()).AfterDomainEventsPublication(one => one.Clear())
            .Index(one => one.Name, index => index.Then(one => one.Rank).PartialFilter(one => one.Rank > 1))));
        var ticket = new Ticket { Id = 1 };
        ticket.Raise("opened");

        template.EnsureIndexes<Ticket>();
        template.Save(template.Save(ticket));

        Assert.That(_surroundings.Published, Is.EqualTo(["opened"]));
        Assert.That(Indexes(Database, "ticket")[^1]["partialFilterExpression"], Is.EqualTo(BsonDocument.Parse("{ rank: { $gt: 1 } }")));
    }

    [Test]
    public void A_stage_is_kept_to_the_tenant_of_a_class_that_only_Map_knows()
    {
        Store("line", "{ sku: 'a', note: 'north' }", "{ sku: 'b', note: 'south' }");
        Store("buyer", "{ _id: 1 }");
        var template = Template(Database, mongo => mongo.Map<Line>(line => line.TenantId(one => one.Note)));

        var rows = template.Aggregate(
            PipelineDefinition<Buyer, BsonDocument>.Create("{ $lookup: { from: 'line', pipeline: [], as: 'lines' } }"));

        Assert.That(rows.Single()["lines"].AsBsonArray.Select(line => line["sku"].AsString), Is.EqualTo(["a"]));
    }

    private static void MapAll(MongoRepositoriesBuilder mongo) => mongo
        .Map<Aggregate>(map => map
            .DomainEvents(map.Member("_events")).Field(map.Member("_revision"), "rev").Version(map.Member("_revision"))
            .TenantId(one => one.Shop).SoftDelete(one => one.Deleted)
            .CreatedDate(one => one.Created).LastModifiedDate(one => one.Modified)
            .CreatedBy(one => one.Author).LastModifiedBy(one => one.Editor))
        .Map<Address>(map => map
            .Field(one => one.City, "c").Index(one => one.City, index => index.PartialFilter(one => one.Zip >= 1)))
        .Map<Order>(map => map
            .ToCollection("orders").TypeAlias("order").TrackChanges().Language("spanish")
            .PersistenceConstructor(nameof(Order.Create), typeof(int), typeof(string), typeof(object))
            .Parameter("heading", one => one.Title).Parameter("clock", null)
            .Id(one => one.Number).Field(one => one.Title, "t").FormerName(one => one.Title, "name").FormerName(one => one.Title, "label")
            .Index(one => one.Total, index => index.Then(one => one.Address.City).Descending()
                .Name("open").Unique().PartialFilter(one => one.Total > 5 && one.State == State.Open))
            .Index(one => one.Lines.Select(line => line.Sku), index => index.Then(one => one.Created).Descending())
            .Index(one => one.Lines.Select(line => line.Sku))
            .Index(one => one.Code, index => index.Unique().Sparse().Collation(new("en", strength: CollationStrength.Secondary)))
            .Index(one => one.Expires, index => index.Descending().ExpireAfter(TimeSpan.FromHours(1)))
            .TextIndex(one => one.Title, weight: 3).TextIndex(one => one.Lines.Select(line => line.Note))
            .GeoSpatialIndex(one => one.Place, name: "near")
            .Language(one => one.Tongue).TextScore(one => one.Score).Transient(one => one.Scratch).ServerManaged(one => one.Views)
            .ShardKey(one => one.Address.Zip).IgnoreIndexes(one => one.Billing)
            .DBRef(one => one.Buyer).DocumentReference(one => one.Payer));

    private static List<BsonDocument> Indexes(IMongoDatabase database, string collection) =>
        database.GetCollection<BsonDocument>(collection).Indexes.List().ToList();

    // The filters and documents that a save, a change and a delete send, and then what is stored.
    private List<string> Run<T>(Action<MongoRepositoriesBuilder> configure, T order, Action<T> raise, Action<T> change)
        where T : class
    {
        Database.DropCollection("orders");
        var template = Template(Database, configure);
        Set("Buyer", template.Save(new Buyer(7)));
        Set("Payer", new Buyer(7));
        Set("Scratch", "not stored");
        Set("Address", Activator.CreateInstance(typeof(T).GetProperty("Address").PropertyType, "Oslo", 1));
        Commands.Clear();

        raise(order);
        template.Insert(order);
        order = template.FindById<T>(1);
        change(order);
        Set("Views", 9);
        template.Remove(template.Save(order));

        var sent = Commands.All.Select(command => new BsonDocument(command.Where(one => one.Name is "filter" or "updates" or "documents")));
        return [.. sent.Concat(Stored("orders")).Select(document => document.ToJson())];

        void Set(string property, object value) => typeof(T).GetProperty(property).SetValue(order, value);
    }

    private IMongoTemplate Template(IMongoDatabase database, Action<MongoRepositoriesBuilder> configure)
    {
        var services = new ServiceCollection()
            .AddSingleton<TimeProvider>(new FakeTimeProvider())
            .AddSingleton<IAuditorProvider<string>>(new CurrentUser<string> { User = "ann" })
            .AddSingleton<ITenantProvider<string>>(_surroundings)
            .AddSingleton<IDomainEventHandler<string>>(_surroundings);
        return new MongoRepositoryFactory(database, configure, services.BuildServiceProvider()).Template;
    }

    public record Trip(int Id, Address From, Address To, bool IsDraft, Dictionary<string, string> Labels);

    public readonly record struct Slug(string Value);

    public record Post(int Id, Slug Slug);

    public interface IRaising
    {
        string Name { get; }

        int Rank { get; }

        IEnumerable<object> Pending();

        void Clear();
    }

    public sealed class Ticket : IRaising
    {
        private readonly List<object> _raised = [];

        public int Id { get; set; }

        public string Name { get; set; }

        public int Rank { get; set; }

        public void Raise(object happened) => _raised.Add(happened);

        public void Clear(int count) => _raised.RemoveRange(0, count);

        IEnumerable<object> IRaising.Pending() => _raised;

        void IRaising.Clear() => _raised.Clear();
    }

    private sealed class Surroundings : ITenantProvider<string>, IDomainEventHandler<string>
    {
        public List<string> Published { get; } = [];

        public string GetCurrentTenant() => "north";

        public ValueTask HandleAsync(string domainEvent, CancellationToken cancellationToken)
        {
            Published.Add(domainEvent);
            return default;
        }
    }
}
