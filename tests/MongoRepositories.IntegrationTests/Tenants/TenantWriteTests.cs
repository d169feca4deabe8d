using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Tenants;

public class TenantWriteTests : TenantTest
{
    private const string Mine = "{ _id: 1, tenant: 'acme', n: 1 }", Theirs = "{ _id: 2, tenant: 'zeta', n: 2 }";

    public sealed record Bill(int Id, [TenantId] string Tenant, int N);

    [TrackChanges]
    [Document("bill")]
    public sealed class TrackedBill
    {
        public int Id { get; set; }
        [TenantId] public string Tenant { get; set; }
        public int N { get; set; }
    }

    public sealed record Key(string Region, int Number);

    public sealed record KeyedBill(int Id, [TenantId] Key Tenant, int N);

    public sealed record GuidBill(int Id, [TenantId] Guid Tenant);

    public sealed record HexBill(int Id, [TenantId][property: BsonRepresentation(BsonType.ObjectId)] string Tenant);

    [Document("memo")]
    public record Memo(int Id, int N);

    public sealed record PrivateMemo(int Id, int N, [TenantId] string Tenant) : Memo(Id, N);

    private IMongoTemplate Acme => For("acme").Template;

    [Test]
    public void A_new_entity_gets_the_tenant_and_an_immutable_one_is_copied()
    {
        var given = new Bill(1, null, 1);

        var saved = Acme.Save(given);
        Acme.InsertAll([new Bill(2, "", 2), new Bill(3, "acme", 3)]);

        Assert.That((given.Tenant, saved.Tenant), Is.EqualTo(((string)null, "acme")));
        AssertStored("bill", Mine, "{ _id: 2, tenant: 'acme', n: 2 }", "{ _id: 3, tenant: 'acme', n: 3 }");
    }

    [Test]
    public void An_entity_that_names_another_tenant_stops_its_whole_batch([Values] bool keeps)
    {
        var acme = For("acme", mongo => _ = keeps ? mongo.KeepUnknownElements() : mongo).Template;
        TrackedBill[] batch = [new() { Id = 3 }, new() { Id = 4, Tenant = "ACME" }];
        Action[] writes =
        [
            () => acme.Save(batch[1]), () => acme.Insert(batch[1]), () => acme.Replace(batch[1]), () => acme.SaveAll(batch),
            () => acme.InsertAll(batch), () => acme.BulkWrite<TrackedBill>([new InsertOneModel<TrackedBill>(batch[1])]),
        ];

        foreach (var write in writes)
        {
            Assert.That(() => write(), Throws.InvalidOperationException.With.Message.Contains("TrackedBill.Tenant names another tenant"));
        }

        Assert.That(batch[0].Tenant, Is.Null);
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public void A_tracked_entity_neither_leaves_its_tenant_nor_is_taken_over()
    {
        Store("bill", Mine, Theirs);
        var acme = Acme;
        var (mine, theirs) = (acme.FindById<TrackedBill>(1), acme.IgnoringFilters(QueryFilterNames.Tenant).FindById<TrackedBill>(2));
        (mine.Tenant, theirs.Tenant) = ("zeta", "acme");

        Assert.Throws<InvalidOperationException>(() => acme.Save(mine));
        Assert.Throws<DuplicateKeyException>(() => acme.Save(theirs));
        AssertStored("bill", Mine, Theirs);
    }

    [Test]
    public void A_listener_cannot_change_the_tenant_in_the_document()
    {
        var acme = For("acme", addServices: services => services.AddSingleton<IEntityListener<Bill>, Mover>()).Template;

        Assert.That(() => acme.Save(new Bill(1, null, 1)), Throws.InvalidOperationException.With.Message.Contains("'tenant'"));
        Assert.That(Stored("bill"), Is.Empty);
    }

    [TestCase("{ $set: { tenant: 'zeta' } }")]
    [TestCase("{ $set: { tenant: null } }")]
    [TestCase("{ $set: { tenant: ['acme', 'zeta'] } }")]
    [TestCase("{ $set: { 'tenant.x': 1 } }")]
    [TestCase("{ $setOnInsert: { tenant: 'zeta' } }")]
    [TestCase("{ $unset: { tenant: 1 } }")]
    [TestCase("{ $max: { tenant: 'zeta' } }")]
    [TestCase("{ $push: { tenant: 'zeta' } }")]
    [TestCase("{ $currentDate: { tenant: true } }")]
    [TestCase("{ $rename: { tenant: 'was' } }")]
    [TestCase("{ $rename: { n: 'tenant' } }")]
    [TestCase("[{ $set: { tenant: 'zeta' } }]")]
    [TestCase("[{ $addFields: { tenant: '$n' } }]")]
    [TestCase("[{ $unset: ['n', 'tenant'] }]")]
    public void An_update_of_the_tenant_is_refused_on_every_route(string json)
    {
        var (factory, update, all) = (For("acme"), UpdateOf<Bill>(json), FilterDefinition<Bill>.Empty);
        var acme = factory.Template;
        Action[] writes =
        [
            () => acme.UpdateFirst(all, update), () => acme.UpdateMulti(all, update), () => acme.FindAndModify(all, update),
            () => acme.Upsert(bill => bill.Id == 9, update), () => acme.InCollection("other").UpdateMulti(all, update),
            () => acme.BulkWrite<Bill>([new UpdateManyModel<Bill>(all, update)]),
            () => factory.Create<IMongoRepository<Bill, int>>().UpdateById(1, update),
        ];

        foreach (var write in writes)
        {
            Assert.That(() => write(), Throws.InvalidOperationException.With.Message.Contains("would change the [TenantId] Bill.Tenant"));
        }

        Assert.That(Commands.Names, Is.Empty);
    }

    [TestCase("{ $set: { tenant: 'acme', n: 5 } }")]
    [TestCase("[{ $set: { tenant: 'acme', n: 5 } }]")]
    [TestCase("[{ $replaceWith: { _id: '$_id', n: 5, tenant: 'zeta' } }]")]
    [TestCase("[{ $replaceRoot: { newRoot: { _id: '$_id', n: 5 } } }]")]
    [TestCase("[{ $project: { n: { $literal: 5 } } }]")]
    [TestCase("[{ $project: { tenant: 0 } }, { $set: { n: 5 } }]")]
    public void Any_other_update_leaves_the_tenant_and_stamps_an_upsert(string json)
    {
        Store("bill", Mine, Theirs);

        Acme.UpdateMulti(FilterDefinition<Bill>.Empty, UpdateOf<Bill>(json));
        Acme.Upsert(bill => bill.Id == 3, UpdateOf<Bill>(json));

        Assert.That(Stored("bill").Select(bill => $"{bill["tenant"]} {bill["n"]}"), Is.EqualTo(["acme 5", "zeta 2", "acme 5"]));
    }

    [Test]
    public void A_patch_may_repeat_the_tenant_and_not_name_another()
    {
        Store("bill", Mine);
        var bills = For("acme").Create<IMongoRepository<Bill, int>>();

        Assert.That(bills.Patch(1, new { Tenant = "acme", N = 7 }), Is.EqualTo(new Bill(1, "acme", 7)));
        Assert.Throws<InvalidOperationException>(() => bills.Patch(1, new { Tenant = "zeta" }));
    }

    [Test]
    public void A_tenant_of_several_parts_is_kept_whole_and_exact()
    {
        Database.CreateCollection("keyedBill", new() { Collation = new("en", strength: CollationStrength.Secondary) });
        var (lower, upper) = (For(new Key("eu", 1)).Create<IMongoRepository<KeyedBill, int>>(), For(new Key("EU", 1)).Template);
        lower.Save(new(1, null, 1));

        Assert.Throws<InvalidOperationException>(() => lower.Patch(1, new { Tenant = new { Number = 2 } }));
        Assert.Throws<InvalidOperationException>(() => lower.UpdateById(1, Builders<KeyedBill>.Update.Inc(bill => bill.Tenant.Number, 1)));
        Assert.That(lower.FindById(1).Tenant, Is.EqualTo(new Key("eu", 1)));
        Assert.That(upper.FindById<KeyedBill>(1), Is.Null);
    }

    [Test]
    public void Guid_and_hex_tenants_are_stamped_in_their_stored_form()
    {
        var (guid, hex) = (Guid.NewGuid(), ObjectId.GenerateNewId());
        For(guid).Template.Save(new GuidBill(1, default));
        For<Guid?>(guid).Template.Upsert<GuidBill>(bill => bill.Id == 2, "{ $set: { seen: true } }");
        For(hex.ToString()).Template.Upsert<HexBill>(bill => bill.Id == 1, "{ $set: { seen: true } }");

        Assert.That(For(guid).Template.Count<GuidBill>(_ => true), Is.EqualTo(2));
        Assert.That(For(Guid.NewGuid()).Template.Count<GuidBill>(_ => true), Is.Zero);
        Assert.Throws<InvalidOperationException>(() => For(Guid.Empty).Template.Count<GuidBill>(_ => true));
        Assert.That(Stored("hexBill").Single()["tenant"], Is.EqualTo((BsonValue)hex));
    }

    [Test]
    public void Where_only_a_subclass_has_a_tenant_the_other_classes_are_shared()
    {
        var (acme, zeta) = (Acme, For("zeta").Template);
        acme.SaveAll<Memo>([new Memo(1, 1), new PrivateMemo(2, 2, null)]);
        acme.Upsert<Memo>(memo => memo.Id == 3, "{ $set: { n: 3 }, $setOnInsert: { _class: 'PrivateMemo' } }");

        zeta.UpdateMulti<Memo>(_ => true, Builders<Memo>.Update.Inc(memo => memo.N, 10));

        Assert.Throws<DuplicateKeyException>(() => zeta.Save(new Memo(2, 0)));
        Assert.Throws<InvalidOperationException>(() => acme.UpdateMulti<Memo>(_ => true, "{ $unset: { _class: 1 } }"));
        Assert.Throws<InvalidOperationException>(() => acme.UpdateMulti(_ => true, UpdateOf<PrivateMemo>("[{ $project: { n: 1 } }]")));
        Assert.That(zeta.Find<Memo>(_ => true), Is.EqualTo([new Memo(1, 11)]));
        Assert.That(acme.Find<PrivateMemo>(_ => true), Is.EquivalentTo([new PrivateMemo(2, 2, "acme"), new PrivateMemo(3, 3, "acme")]));
    }

    [TestCase("{ $set: { _class: 'Memo' } }")]
    [TestCase("[{ $set: { _class: 'Memo' } }]")]
    [TestCase("[{ $set: { _class: { $ifNull: ['$other', 'Memo'] } } }]")]
    public void An_upsert_that_matches_cannot_turn_a_tenants_document_into_a_shared_one(string json)
    {
        Acme.Save(new PrivateMemo(1, 1, null));

        Assert.Throws<InvalidOperationException>(() => Acme.Upsert(memo => memo.Id == 1, UpdateOf<Memo>(json)));
        Assert.Throws<InvalidOperationException>(() => Acme.Upsert(memo => memo.Id == 1, UpdateOf<PrivateMemo>(json)));
        Acme.Upsert(memo => memo.Id == 2, UpdateOf<PrivateMemo>("[{ $set: { n: 2 } }]"));

        Assert.That(For("zeta").Template.Count<Memo>(_ => true), Is.Zero);
        Assert.That(Acme.Count<PrivateMemo>(_ => true), Is.EqualTo(2));
    }

    [Test]
    public void An_upsert_by_pipeline_may_name_the_current_tenant_in_its_filter([Values] bool isSafe)
    {
        var (mine, theirs) = (Guid.NewGuid(), Guid.NewGuid());
        var template = For(mine, isSafe ? mongo => mongo.UseSafeDefaults() : null).Template;
        var update = UpdateOf<GuidBill>("[{ $set: { seen: true } }]");

        template.Upsert(bill => bill.Id == 1 && bill.Tenant == mine, update);

        Assert.Catch(() => template.Upsert(bill => bill.Id == 2 && bill.Tenant == theirs, update));
        Assert.That(template.IgnoringFilters(QueryFilterNames.Tenant).Find<GuidBill>(_ => true), Is.EqualTo([new GuidBill(1, mine)]));
    }

    [Test]
    public void Ignoring_the_filter_by_name_moves_documents_and_fills_in_no_tenant()
    {
        Store("bill", Mine, "{ _id: 2, n: 2 }");
        var all = For<string>(null).Template.IgnoringFilters(QueryFilterNames.Tenant);

        all.UpdateMulti<Bill>(bill => bill.Tenant == null, Builders<Bill>.Update.Set(bill => bill.Tenant, "zeta"));
        all.Save(new Bill(1, "zeta", 1));

        Assert.Throws<InvalidOperationException>(() => all.Save(new Bill(1, null, 1)));
        Assert.That(For("zeta").Template.Count<Bill>(_ => true), Is.EqualTo(2));
    }

    [Test]
    public void A_collection_of_tenants_is_dropped_only_with_their_filter_ignored()
    {
        Store("bill", Mine, Theirs);
        var acme = For("acme", mongo => mongo.AddRepository<IMongoRepository<Bill, int>>()).Template;

        Assert.Throws<InvalidOperationException>(() => acme.IgnoringFilters().DropCollection("bill"));
        AssertStored("bill", Mine, Theirs);
        acme.IgnoringFilters(QueryFilterNames.Tenant).DropCollection("bill");
        AssertStored("bill");
    }

    private static UpdateDefinition<T> UpdateOf<T>(string json) => BsonDocument.Parse($"{{ update: {json} }}")[0] is BsonArray stages
        ? Builders<T>.Update.Pipeline(PipelineDefinition<T, T>.Create(stages.Cast<BsonDocument>()))
        : json;

    private sealed class Mover : IEntityListener<Bill>
    {
        public ValueTask BeforeSaveAsync(Bill entity, BsonDocument document, CancellationToken cancellationToken)
        {
            document["tenant"] = "zeta";
            return default;
        }
    }
}
