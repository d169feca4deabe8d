using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Tenants;

public class SoftDeleteAttributeTests(Way way) : BothWaysTest(way)
{
    private static readonly DateTimeOffset Noon = new(2030, 1, 2, 12, 0, 0, TimeSpan.Zero);

    public sealed class Flyer
    {
        public int Id { get; set; }
        public int N { get; set; }
        [Version] public int Version { get; set; }
        [LastModifiedDate] public DateTime? Changed { get; set; }
        [SoftDelete] public DateTimeOffset? DeletedAt { get; set; }
        [DomainEvents] public List<object> Events { get; } = [];
    }

    public interface IFlyers : IMongoRepository<Flyer, int>
    {
        long DeleteByN(int n);
        List<Flyer> RemoveByN(int n);

        [IgnoreQueryFilters(QueryFilterNames.SoftDelete)]
        long DeleteByDeletedAtIsNotNull();
    }

    [Document("leaflet")]
    public record Leaflet(int Id);

    public sealed record KeptLeaflet(int Id, [SoftDelete] bool Deleted) : Leaflet(Id);

    private static IEnumerable<TestCaseData> Deletes =>
    [
        Route("DeleteById", async (flyers, _) => await flyers.DeleteByIdAsync(1) ? 1 : 0),
        Route("DeleteAllById", (flyers, _) => flyers.DeleteAllByIdAsync([1, 7])),
        Route("DeleteAll", (flyers, _) => flyers.DeleteAllAsync()),
        Route("derived", (flyers, _) => Task.FromResult(flyers.DeleteByN(1))),
        Route("derived with rows", (flyers, _) => Task.FromResult<long>(flyers.RemoveByN(1).Count)),
        Route("Remove", (_, template) => template.RemoveAsync<Flyer>("{ n: 1 }")),
        Route("FindAndRemove", async (_, template) => (await template.FindAndRemoveAsync<Flyer>("{ n: 1 }"))?.N ?? 0),
        Route("DeleteOneModel", async (_, template) => (await template.BulkWriteAsync([new DeleteOneModel<Flyer>("{}")])).DeletedCount),
        Route("DeleteManyModel", async (_, template) => (await template.BulkWriteAsync([new DeleteManyModel<Flyer>("{}")])).DeletedCount),
    ];

    [SetUp]
    public void StoreOne()
    {
        Services.AddSingleton<TimeProvider>(new Clock());
        Store("flyer", "{ _id: 1, n: 1, version: 1 }");
    }

    [TestCaseSource(nameof(Deletes))]
    public async Task A_delete_marks_stamps_and_counts_a_document_once(Func<IFlyers, IMongoTemplate, Task<long>> delete)
    {
        var factory = Factory();
        var (flyers, template) = (Twin(factory.Create<IFlyers>()), Twin(factory.Template));

        Assert.That((await delete(flyers, template), await delete(flyers, template)), Is.EqualTo((1, 0)));

        var marked = factory.Template.IgnoringFilters().FindById<Flyer>(1);
        Assert.That((marked.DeletedAt, marked.Changed, marked.Version), Is.EqualTo((Noon, Noon.UtcDateTime, 2)));
        Assert.That(flyers.Count(), Is.Zero);
    }

    [TestCaseSource(nameof(Deletes))]
    public async Task Listeners_hear_of_a_delete_and_an_override_still_marks(Func<IFlyers, IMongoTemplate, Task<long>> delete)
    {
        var witness = new Witness();
        Services.AddSingleton<IEntityListener<Flyer>>(witness);
        var factory = Factory(mongo => mongo.UseBaseRepository(typeof(Overriding<,>)));

        await delete(Twin(factory.Create<IFlyers>()), Twin(factory.Template));

        Assert.That(witness.Heard, Is.EqualTo(["deleted 1"]));
        Assert.That(Stored("flyer").Single()["version"].AsInt32, Is.EqualTo(2));
    }

    [Test]
    public async Task The_delete_of_an_entity_checks_its_version_and_publishes_its_events()
    {
        var witness = new Witness();
        Services.AddSingleton<IDomainEventHandler<string>>(witness);
        var flyers = Twin(Factory().Create<IFlyers>());
        var flyer = await flyers.FindByIdAsync(1);
        flyer.Events.Add("withdrawn");

        Assert.ThrowsAsync<OptimisticLockingException>(() => flyers.DeleteAsync(new Flyer { Id = 1, Version = 7 }));
        await flyers.DeleteAsync(flyer);

        Assert.ThrowsAsync<OptimisticLockingException>(() => flyers.SaveAsync(flyer));
        Assert.That(witness.Heard, Is.EqualTo(["withdrawn"]));
        Assert.That(Stored("flyer").Single().Names, Does.Contain("deletedAt"));
    }

    [Test]
    public void A_delete_that_ignores_the_filter_removes()
    {
        Store("flyer", "{ _id: 2, n: 2 }");
        var flyers = Factory().Create<IFlyers>();
        flyers.DeleteById(1);

        Assert.That(flyers.DeleteByDeletedAtIsNotNull(), Is.EqualTo(1));
        AssertStored("flyer", "{ _id: 2, n: 2 }");
    }

    [Test]
    public void A_mark_in_a_subclass_hides_its_documents_from_the_base_class_which_cannot_delete()
    {
        var template = Factory().Template;
        template.SaveAll<Leaflet>([new Leaflet(1), new KeptLeaflet(2, false)]);

        Assert.Throws<NotSupportedException>(() => template.Remove<Leaflet>(_ => true));
        template.Remove<KeptLeaflet>(_ => true);

        Assert.That(template.Find<Leaflet>(_ => true), Is.EqualTo([new Leaflet(1)]));
        Assert.That(Stored("leaflet"), Has.Count.EqualTo(2));
    }

    private static TestCaseData Route(string name, Func<IFlyers, IMongoTemplate, Task<long>> delete) =>
        new TestCaseData(delete).SetArgDisplayNames(name);

    public class Overriding<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context)
        where T : class
    {
        protected override async Task<long> DeleteWhereAsync(FilterDefinition<T> filter, CancellationToken cancellationToken) =>
            await base.DeleteWhereAsync(filter, cancellationToken);
    }

    private sealed class Clock : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => Noon;
    }

    private sealed class Witness : IEntityListener<Flyer>, IDomainEventHandler<string>
    {
        public List<string> Heard { get; } = [];

        public ValueTask BeforeSaveAsync(Flyer entity, BsonDocument document, CancellationToken cancellationToken) => Hear("saving");

        public ValueTask AfterDeleteAsync(BsonDocument filter, long count, CancellationToken cancellationToken) => Hear($"deleted {count}");

        public ValueTask HandleAsync(string domainEvent, CancellationToken cancellationToken) => Hear(domainEvent);

        private ValueTask Hear(string what)
        {
            Heard.Add(what);
            return default;
        }
    }
}
