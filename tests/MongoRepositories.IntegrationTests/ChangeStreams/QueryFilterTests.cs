using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using MongoRepositories.IntegrationTests.Tenants;

namespace MongoRepositories.IntegrationTests.ChangeStreams;

public class QueryFilterTests : WatchTest
{
    public record Memo(int Id, [TenantId] string Tenant = null, int Rank = 0, [SoftDelete] bool Deleted = false);

    public record Reply(int Id, [DocumentReference] Memo Memo, [TenantId] string Tenant = null, [SoftDelete] bool Deleted = false);

    public interface IMemos : IMongoRepository<Memo, int>
    {
        IAsyncEnumerable<EntityChange<Memo>> WatchAll(ChangePosition after, Collation collation = null);

        IAsyncEnumerable<EntityChange<Memo>> WatchById(int id, ChangePosition after);

        [IgnoreQueryFilters(QueryFilterNames.Tenant, QueryFilterNames.SoftDelete), Query("{}")]
        IAsyncEnumerable<EntityChange<Memo>> Everything(ChangePosition after);
    }

    [Test]
    public async Task No_tenant_sees_the_changes_of_another_that_had_the_id([Values] bool images, [Values] bool safeDefaults)
    {
        var hasImages = TurnImagesOn("memo", images);
        var (a, b) = (MemosOf("a", safeDefaults), MemosOf("b", safeDefaults));
        var start = await Factory.Template.GetChangePositionAsync<Memo>();
        a.Insert(new(1));
        Set("memo", 1, "{ rank: 1 }");
        Database.GetCollection<Memo>("memo").DeleteOne("{ _id: 1 }");
        b.Insert(new(1));
        Set("memo", 1, "{ rank: 2 }");
        a.Insert(new(2));
        b.Insert(new(3));

        await ExpectAsync(b.WatchAll(start), "Inserted 1", "Updated 1", "Inserted 3");
        await ExpectAsync(b.WatchById(1, start), "Inserted 1", "Updated 1");
        await ExpectAsync(
            a.WatchAll(start), hasImages ? ["Inserted 1", "Updated 1", "Deleted 1", "Inserted 2"] : ["Inserted 1", "Inserted 2"]);
    }

    [Test]
    public async Task An_id_that_is_taken_many_batches_later_shows_nothing_of_its_past()
    {
        var (a, b) = (MemosOf("a"), MemosOf("b"));
        a.InsertAll([new(1), new(2)]);
        var start = await Factory.Template.GetChangePositionAsync<Memo>();
        Set("memo", 1, "{ rank: 1 }");
        Set("memo", 2, "{ rank: 1 }");
        b.InsertAll(Enumerable.Range(10, 300).Select(id => new Memo(id)));
        Database.GetCollection<Memo>("memo").DeleteOne("{ _id: 1 }");
        b.Insert(new(1));
        Set("memo", 2, "{ tenant: 'b' }");

        await ExpectAsync(b.WatchAll(start), [.. Enumerable.Range(10, 300).Select(id => $"Inserted {id}"), "Inserted 1", "Updated 2"]);
    }

    [Test]
    public async Task An_id_that_is_taken_after_a_drop_shows_nothing_of_its_past()
    {
        MemosOf("a").Insert(new(1));
        var start = await Factory.Template.GetChangePositionAsync<Memo>();
        Set("memo", 1, "{ rank: 1 }");
        Database.DropCollection("memo");
        MemosOf("b").Insert(new(1));

        var error = Assert.ThrowsAsync<ChangeStreamException>(() => TakeAsync(MemosOf("b").WatchAll(start), 1));

        await ExpectAsync(MemosOf("b").WatchAll(error.ResumeAfter), "Inserted 1");
    }

    [Test]
    public async Task Images_that_begin_in_the_backlog_give_a_tenant_its_own_changes()
    {
        var (a, b) = (MemosOf("a"), MemosOf("b"));
        a.InsertAll([new(1), new(2)]);
        b.Insert(new(3));
        var start = await Factory.Template.GetChangePositionAsync<Memo>();
        Set("memo", 1, "{ rank: 1 }");
        var hasImages = TurnImagesOn("memo");
        Set("memo", 2, "{ rank: 1 }");
        Set("memo", 3, "{ rank: 1 }");
        Database.GetCollection<Memo>("memo").DeleteOne("{ _id: 2 }");
        a.Insert(new(4));

        await ExpectAsync(
            a.WatchAll(start), hasImages ? ["Updated 1", "Updated 2", "Deleted 2", "Inserted 4"] : ["Updated 1", "Inserted 4"]);
        await ExpectAsync(b.WatchAll(start), "Updated 3");
    }

    [Test]
    public async Task References_are_loaded_for_the_tenant_that_started_the_watch()
    {
        var tenant = new SwitchedTenant { Id = "a" };
        var services = new ServiceCollection().AddSingleton<ITenantProvider<string>>(tenant).BuildServiceProvider();
        var template = new MongoRepositoryFactory(Database, _ => { }, services).Template;
        var start = await template.GetChangePositionAsync<Reply>();
        var memo = template.Insert(new Memo(1));
        template.Insert(new Reply(1, memo));

        var changes = await ExpectAsync(template.WatchAsync((Reply _) => true, start, SwitchAsync), "Inserted 1");

        Assert.That((tenant.Id, changes[0].Entity.Memo), Is.EqualTo(("b", memo)));

        Task SwitchAsync(ChangePosition _)
        {
            tenant.Id = "b";
            return Task.CompletedTask;
        }
    }

    [Test]
    public async Task A_collation_does_not_join_tenants([Values] bool isDefault)
    {
        var caseless = new Collation("en", strength: CollationStrength.Primary);
        Database.CreateCollection("memo", new() { Collation = isDefault ? caseless : null });
        TurnImagesOn("memo");
        var start = await Factory.Template.GetChangePositionAsync<Memo>();
        MemosOf("ACME").Insert(new(1));
        Database.GetCollection<Memo>("memo").DeleteOne("{ _id: 1 }");
        MemosOf("acme").Insert(new(2));

        await ExpectAsync(MemosOf("acme").WatchAll(start, isDefault ? null : caseless), "Inserted 2");
    }

    [Test]
    public async Task A_soft_delete_is_one_delete_and_a_restore_is_an_update([Values] bool images)
    {
        TurnImagesOn("memo", images);
        var (a, b) = (MemosOf("a"), MemosOf("b"));
        a.InsertAll([new(1), new(2)]);
        b.Insert(new(3));
        a.DeleteById(2);
        var start = await Factory.Template.GetChangePositionAsync<Memo>();
        b.DeleteById(3);
        a.DeleteById(1);
        Set("memo", 1, "{ rank: 1 }");
        Set("memo", 2, "{ deleted: false }");

        await ExpectAsync(a.WatchAll(start), "Deleted 1", "Updated 2");
        await ExpectAsync(a.Everything(start), "Updated 3", "Updated 1", "Updated 1", "Updated 2");
    }

    [Test]
    public async Task A_query_filter_and_a_chosen_collection_apply()
    {
        var tickets = new MongoRepositoryFactory(Database, mongo => mongo
            .UseCollectionName<Ticket>(_ => "chosen").AddQueryFilter<Ticket>(_ => ticket => ticket.Rank != 1)).Template;
        var start = await tickets.GetChangePositionAsync<Ticket>();
        Store("chosen", "{ _id: 1, rank: 1 }");
        Database.GetCollection<Ticket>("chosen").DeleteOne("{ _id: 1 }");
        Store("chosen", "{ _id: 2, rank: 2 }");

        await ExpectAsync(tickets.WatchAsync((Ticket _) => true, start), "Inserted 2");
    }

    private IMemos MemosOf(string tenant, bool safeDefaults = false) => new MongoRepositoryFactory(
        Database,
        mongo => _ = safeDefaults ? mongo.UseSafeDefaults() : mongo,
        new ServiceCollection().AddSingleton<ITenantProvider<string>>(new FixedTenant<string>(tenant)).BuildServiceProvider())
        .Create<IMemos>();

    private sealed class SwitchedTenant : ITenantProvider<string>
    {
        public string Id { get; set; }

        public string GetCurrentTenant() => Id;
    }
}
