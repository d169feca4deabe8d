using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Indexes;

public class IndexTests : DatabaseTest
{
    private IMongoTemplate Template => new MongoRepositoryFactory(Database).Template;

    [Test]
    public void Every_attribute_becomes_its_index_once()
    {
        Template.EnsureIndexes<Shop>();
        var sent = Commands.Named("createIndexes").Select(command => command["indexes"][0]).ToList();
        Commands.Clear();
        Template.EnsureIndexes<Shop>();

        string[] expected =
        [
            "{ key: { c: 1 }, name: 'c_1', unique: true }",
            "{ key: { rank: -1 }, name: 'best', sparse: true }",
            "{ key: { closes: 1 }, name: 'closes_1', expireAfterSeconds: 60 }",
            "{ key: { place: '2dsphere' }, name: 'place_2dsphere' }",
            "{ key: { owner: 1 }, name: 'owner_1' }",
            "{ key: { 'doors.label': 1 }, name: 'doors.label_1', partialFilterExpression: { 'doors.open': true } }",
            "{ key: { c: 1, 'doors.label': -1 }, name: 'c_1_doors.label_-1' }",
            "{ key: { about: 'text' }, name: 'text', weights: { about: 3 }, default_language: 'spanish', language_override: 'tongue' }",
        ];
        Assert.That(sent.Select(index => index.ToJson()), Is.EquivalentTo(expected.Select(index => BsonDocument.Parse(index).ToJson())));
        Assert.That(Commands.Names, Is.EqualTo(new[] { "listIndexes" }));
    }

    [Test]
    public void A_subtypes_unique_index_does_not_bind_the_other_subtypes()
    {
        Template.EnsureIndexes<Vehicle>();
        Template.InsertAll<Vehicle>(
            [new Vehicle { Make = "a" }, new Vehicle { Make = "a" }, new Truck { Make = "a", Permit = "p", Bay = 1 }]);

        Assert.Throws<DuplicateKeyException>(() => Template.Insert<Vehicle>(new Truck { Make = "a", Permit = "q", Bay = 1 }));
        Assert.Throws<DuplicateKeyException>(() => Template.Insert<Vehicle>(new Truck { Make = "b", Permit = "p", Bay = 2 }));
    }

    [Test]
    public void A_conflict_is_named_and_changes_nothing()
    {
        Template.CreateIndex<Shop>("{ c: 1 }", new() { Name = "old" });
        var error = Assert.Throws<DataAccessException>(() => Template.EnsureIndexes<Shop>());

        Assert.That(error.Message, Does.Contain("'old', which differs in unique"));
        Assert.That(Template.ListIndexes<Shop>().Select(index => index["name"].AsString), Is.EquivalentTo(new[] { "_id_", "old" }));
    }

    [Test]
    public void Two_declarations_that_conflict_create_nothing()
    {
        var template = new MongoRepositoryFactory(Database, mongo => Unique(mongo).Map<Owner>(owner => owner
            .Annotate(one => one.Name, new IndexedAttribute { Name = "plain" }))).Template;

        Assert.That(Assert.Throws<DataAccessException>(() => template.EnsureIndexes()).Message, Does.Contain("the declared index"));
        Assert.That(Commands.Named("createIndexes"), Is.Empty);
    }

    [Test]
    public async Task The_host_leaves_verifies_or_creates_indexes_and_drops_none()
    {
        await StartAsync(IndexMode.None, _ => Database);
        Assert.That(Commands.Names, Is.Empty);
        Assert.That(
            Assert.ThrowsAsync<DataAccessException>(() => StartAsync(IndexMode.Verify, _ => Database)).Message, Does.Contain("missing"));

        Template.CreateIndex<Owner>("{ other: 1 }");
        await StartAsync(IndexMode.Create, _ => Database);
        await StartAsync(IndexMode.Verify, _ => Database);
        Assert.That(
            Template.ListIndexes<Owner>().Select(index => index["name"].AsString), Is.EquivalentTo(new[] { "_id_", "other_1", "name_1" }));
    }

    [Test]
    public void Each_tenants_database_gets_its_indexes_but_not_inside_a_transaction()
    {
        var tenant = Database;
        using var services = new ServiceCollection().AddMongoRepositories(mongo => Unique(mongo).UseDatabase(_ => tenant))
            .BuildServiceProvider();
        foreach (var name in new[] { NewDatabaseName(), NewDatabaseName() })
        {
            tenant = Client.GetDatabase(name);
            var template = services.GetRequiredService<IMongoTemplate>();
            Assert.Throws<InvalidOperationException>(() => services.GetRequiredService<IMongoTransactions>().Run(template.EnsureIndexes));
            template.EnsureIndexes();
            Assert.That(tenant.GetCollection<BsonDocument>("owner").Indexes.List().ToList(), Has.Count.EqualTo(2));
        }
    }

    [Test]
    public void A_database_that_needs_a_tenant_is_explained_at_start() => Assert.That(
        Assert.ThrowsAsync<InvalidOperationException>(() => StartAsync(IndexMode.Create, _ => throw new KeyNotFoundException())).Message,
        Does.Contain("IndexMode.None"));

    [Test]
    public void Wrong_declarations_are_refused_at_registration()
    {
        Assert.That(Refusal(new IndexedAttribute { ExpireAfterSeconds = 1 }), Does.Contain("stored as a date"));
        Assert.That(Refusal(new IndexedAttribute { Sparse = true, PartialFilter = "{ Id: 1 }" }), Does.Contain("both sparse and partial"));
        Assert.That(Refusal(new IndexedAttribute { PartialFilter = "{ Id: " }), Does.Contain("PartialFilter is wrong"));
        Assert.That(Refusal(new IndexedAttribute { Name = "" }), Does.Contain("cannot be named"));
        Assert.That(Refusal(new GeoSpatialIndexedAttribute()), Does.Contain("cannot hold"));
        Assert.That(Refusal(new TextIndexedAttribute { Weight = 0 }), Does.Contain("Weight"));
        Assert.That(Refusal(new CompoundIndexAttribute("Id", "Nmae")), Does.Contain("Nmae"));
    }

    private static MongoRepositoriesBuilder Unique(MongoRepositoriesBuilder mongo) =>
        mongo.AddRepository<IOwners>().Map<Owner>(owner => owner.Annotate(one => one.Name, new IndexedAttribute { Unique = true }));

    private static async Task StartAsync(IndexMode mode, Func<IServiceProvider, IMongoDatabase> database)
    {
        await using var services = new ServiceCollection()
            .AddMongoRepositories(mongo => Unique(mongo).UseDatabase(database).UseIndexMode(mode)).BuildServiceProvider();
        foreach (var service in services.GetServices<IHostedService>().OfType<IHostedLifecycleService>())
        {
            await service.StartingAsync(default);
        }
    }

    private string Refusal(Attribute index) => Assert.Throws<RepositoryDefinitionException>(() => _ = new MongoRepositoryFactory(
        Database,
        mongo => mongo.AddRepository<IOwners>()
            .Map<Owner>(owner => _ = index is CompoundIndexAttribute ? owner.Annotate(index) : owner.Annotate(one => one.Name, index))))
                .Message;

    public interface IOwners : ICrudRepository<Owner, int>;

    public record Owner(int Id, string Name);

    public record Door([Indexed(PartialFilter = "{ Open: true }")] string Label, bool Open);

    [CompoundIndex("Code", "-Doors.Label"), Language("spanish")]
    public class Shop
    {
        public int Id { get; set; }
        [Indexed(Unique = true), Field("c")] public string Code { get; set; }
        [Indexed(Name = "best", Direction = Direction.Descending, Sparse = true)] public int? Rank { get; set; }
        [Indexed(ExpireAfterSeconds = 60)] public DateTime? Closes { get; set; }
        [GeoSpatialIndexed] public GeoPoint Place { get; set; }
        [Indexed, DocumentReference] public Owner Owner { get; set; }
        [TextIndexed(Weight = 3)] public string About { get; set; }
        [Language] public string Tongue { get; set; }
        public List<Door> Doors { get; set; }
    }

    [Document("vehicles")]
    public class Vehicle
    {
        public string Id { get; set; }
        public string Make { get; set; }
    }

    [CompoundIndex("Make", "Bay", Unique = true)]
    public class Truck : Vehicle
    {
        [Indexed(Unique = true)] public string Permit { get; set; }
        public int Bay { get; set; }
    }
}
