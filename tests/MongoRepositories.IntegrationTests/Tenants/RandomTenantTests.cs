using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Tenants;

/// <summary>Two tenants, whose names the collection's collation takes for one, work at random on the same few ids.</summary>
public class RandomTenantTests : TenantTest
{
    private const int Steps = 300;

    private static readonly string[] Names = ["acme", "ACME"];

    public sealed record Slip(int Id, [TenantId] string Tenant, int N, [SoftDelete] bool Deleted, [DocumentReference] Slip Next = null);

    public interface ISlips : IMongoRepository<Slip, int>
    {
        List<Slip> FindByNextNLessThan(int n);
        List<Slip> RemoveByNLessThan(int n);

        [Query("{ $or: [{ Id: ?0 }, { Tenant: ?1 }] }")]
        List<Slip> Either(int id, string tenant);

        [Aggregation("{ $unionWith: 'slip' }")]
        List<Slip> United();

        [Aggregation(
            "{ $lookup: { from: 'slip', localField: 'N', foreignField: '_id', as: 'found' } }",
            "{ $unwind: '$found' }",
            "{ $replaceWith: '$found' }")]
        List<BsonDocument> Joined();

        [Aggregation("{ $out: 'slip' }")]
        void Rewrite();

        [IgnoreQueryFilters]
        List<Slip> FindByDeletedTrue();
    }

    [Test]
    public void Neither_changes_or_is_shown_the_others_documents([Values(1, 2, 3)] int seed)
    {
        Database.CreateCollection("slip", new() { Collation = new("en", strength: CollationStrength.Secondary) });
        var random = new Random(seed);
        var factories = Array.ConvertAll(Names, name => For(name, mongo => _ = seed == 2 ? mongo.KeepUnknownElements() : mongo));
        var repositories = Array.ConvertAll(factories, factory => factory.Create<ISlips>());
        var (before, shown, changes) = (Stored("slip"), 0, 0);
        for (var step = 0; step < Steps; step++)
        {
            var turn = random.Next(2);
            var operations = Operations(random, repositories[turn], factories[turn].Template);
            var chosen = random.Next(operations.Length);
            var owners = TenantsIn(Attempt(operations[chosen])).ToList();
            var (after, place) = (Stored("slip"), $"step {step}, operation {chosen}");

            Assert.That(owners, Is.All.EqualTo(Names[turn]), place);
            Assert.That(NotOf(Names[turn], after), Is.EqualTo(NotOf(Names[turn], before)), place);
            (shown, changes, before) = (shown + owners.Count, changes + (after.SequenceEqual(before) ? 0 : 1), after);
        }

        Assert.That(shown, Is.GreaterThan(Steps / 4), "rows that were shown");
        Assert.That(changes, Is.GreaterThan(Steps / 10), "steps that changed something");
    }

    private static Func<object>[] Operations(Random random, ISlips slips, IMongoTemplate template)
    {
        var (id, n, named) = (random.Next(1, 16), random.Next(1, 16), Names[random.Next(2)]);
        var next = new Slip(random.Next(1, 16), null, 0, false);
        var slip = new Slip(id, random.Next(3) == 0 ? named : null, n, false, next);
        FilterDefinition<Slip>[] filters = [$"{{ _id: {id} }}", $"{{ _id: {id}, tenant: '{named}' }}", $"{{ n: {{ $lt: {n} }} }}"];
        UpdateDefinition<Slip>[] updates =
        [
            $"{{ $set: {{ n: {n} }} }}", $"{{ $set: {{ n: {n}, deleted: false }} }}", $"{{ $set: {{ tenant: '{named}' }} }}",
            "{ $unset: { tenant: 1 } }", "{ $rename: { n: 'tenant' } }", Stage("{ $project: { n: 1 } }"),
            Stage($"{{ $replaceWith: {{ _id: '$_id', n: {n}, tenant: '{named}' }} }}"),
        ];
        var (filter, update) = (filters[random.Next(filters.Length)], updates[random.Next(updates.Length)]);
        return
        [
            () => slips.Save(slip), () => slips.Insert(slip), () => slips.Replace(slip), () => slips.SaveAll([slip, next]),
            () => slips.Patch(id, new { slip.Tenant, N = n }), () => slips.UpdateById(id, update),
            () => template.UpdateMulti(filter, update), () => template.Upsert(filters[n % 2], update),
            () => template.FindAndModify(filter, update), () => template.IgnoringFilters().UpdateMulti(filter, updates[1]),
            () => template.BulkWrite<Slip>([new UpdateOneModel<Slip>(filter, update), new DeleteOneModel<Slip>(filter)]),
            () => slips.DeleteById(id), () => slips.RemoveByNLessThan(n / 3), () => template.FindAndRemove(filter),
            () => template.IgnoringFilters().Remove(filter), () => slips.FindById(id), () => slips.FindAll(PageRequest.Of(0, 9)).Content,
            () => slips.FindByNextNLessThan(n), () => slips.Either(id, named), slips.United, slips.Joined, slips.FindByDeletedTrue,
            () => slips.AsQueryable().Concat(slips.AsQueryable()).ToList(), () => template.InCollection("slip").Find(filter),
            () => Assert.Throws<NotSupportedException>(slips.Rewrite),
        ];
    }

    private static UpdateDefinition<Slip> Stage(string json) => Builders<Slip>.Update.Pipeline(PipelineDefinition<Slip, Slip>.Create(json));

    private static object Attempt(Func<object> operation)
    {
        try
        {
            return operation();
        }
        catch (InvalidOperationException refusal) when (refusal.Message.Contains("Nothing was written"))
        {
            return null;
        }
        catch (DataAccessException refusal) when (refusal is DuplicateKeyException or { ServerCode: 54 })
        {
            // The id is the other tenant's, or the filter of an upsert names that tenant.
            return null;
        }
    }

    // A reference that was saved and not loaded has no tenant.
    private static IEnumerable<string> TenantsIn(object result) => result switch
    {
        Slip slip => slip.Next?.Tenant is { } next ? [slip.Tenant, next] : [slip.Tenant],
        BsonDocument document => [document["tenant"].AsString],
        IEnumerable<object> rows => rows.SelectMany(TenantsIn),
        _ => [],
    };

    private static List<string> NotOf(string tenant, List<BsonDocument> documents) =>
        [.. documents.Where(document => document.GetValue("tenant", "") != tenant).Select(document => document.ToJson())];
}
