using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Checking;

public sealed class NormalizeTests(Way way) : BothWaysTest(way)
{
    private IMongoCollection<BsonDocument> Orders => Database.GetCollection<BsonDocument>("orders");

    [TestCase("stage: 1, x: 1, total: 5.0", "stage: 'Running', x: 1, total: NumberLong(5)")]
    [TestCase("stage: 'RUNNING'", "stage: 'Running'")]
    [TestCase("due: '2020-01-02T03:04:05.678+00:00'", "due: ISODate('2020-01-02T03:04:05.678Z')")]
    [TestCase("wait: '00:00:01', place: [1, 2]", "wait: NumberLong(10000000), place: { type: 'Point', coordinates: [1.0, 2.0] }")]
    [TestCase("lines: [{ x: '$a', price: 0.1, label: 'a' }, null]", "lines: [{ x: '$a', price: NumberDecimal('0.1'), name: 'a' }, null]")]
    [TestCase("byCode: { 'a.b': { price: 1 }, '$c': {} }", "byCode: { 'a.b': { price: NumberDecimal('1') }, '$c': {} }")]
    [TestCase("byCode: [{ k: 'a', v: { x: 1 } }]", "byCode: { a: { x: 1 } }")]
    [TestCase("byStage: { running: 1, '0': 2 }", "byStage: { Running: NumberLong(1), Draft: NumberLong(2) }")]
    [TestCase(
        "payments: [{ _class: 'card', number: 1 }, { _class: 'a.cash', number: 1 }]",
        "payments: [{ _class: 'card', number: NumberLong(1) }, { _class: 'a.cash', number: 'Running' }]")]
    [TestCase("lines: [{ price: 1 }]", "lines: [{ price: NumberDecimal('1') }]")]
    [TestCase("byCode: []", "byCode: {}")]
    [TestCase("total: undefined", "total: null")]
    [TestCase("name: 'a'", "title: 'a'")]
    [TestCase("name: null", "title: null")]
    [TestCase("buyers: [{ $ref: 'buyer', $id: 'a' }]", "buyers: ['a']")]
    public async Task A_value_gets_its_written_form_once(string before, string after)
    {
        Store("orders", $"{{ _id: 1, {before} }}");
        var template = Template();
        var promised = (await template.CheckAsync<Order>()).ToString();

        Assert.That(await template.NormalizeAsync<Order>(), Is.EqualTo(1));

        AssertStored("orders", $"{{ _id: 1, {after} }}");
        Assert.That(promised, Does.Contain("NormalizeAsync rewrites"));
        Assert.That((await template.CheckAsync<Order>()).ToString(), Does.Not.Contain("NormalizeAsync rewrites"));
        Assert.That(await template.NormalizeAsync<Order>(), Is.Zero);
    }

    [TestCase("_id: 1, ratio: 2.123456789012")]
    [TestCase("_id: 1, lines: [{ price: NumberDecimal('0.1234567890123456789012345678901234') }]")]
    [TestCase("_id: 1, due: '2020-01-02T03:04:05+02:00'")]
    [TestCase("_id: 1, due: '2020-01-02T03:04:05.1234567+00:00'")]
    [TestCase("_id: 1, place: { type: 'Point', coordinates: [1, 2], crs: 'a' }")]
    [TestCase("_id: 1, hook: ' padded '")]
    [TestCase("_id: 1, buyers: ['0123456789abcdef01234567']")]
    [TestCase("_id: 1, buyers: [{ $ref: 'buyer', $id: 'a', note: 1 }]")]
    [TestCase("_id: 1, name: 'old', title: 'new'")]
    [TestCase("_id: 1, stage: 1, total: 'unreadable'")]
    [TestCase("_id: 1, lines: [{}]")]
    [TestCase("_id: 1.0")]
    public async Task What_would_lose_something_is_reported_and_stays(string elements)
    {
        Store("orders", $"{{ {elements} }}");
        var template = Template(mongo => mongo.AddConverter<Hook, string>(hook => hook.Text, text => new(text.Trim())));

        Assert.That(await template.NormalizeAsync<Order>(), Is.Zero);

        Assert.That(Commands.Names, Is.EqualTo(new[] { "find" }));
        Assert.That((await template.CheckAsync<Order>()).Findings, Is.Not.Empty);
    }

    [Test]
    public async Task The_drivers_own_forms_are_rewritten_under_its_conventions()
    {
        Store("orders", "{ _id: 1, Stage: 'Running', Total: 1, Lines: [{ Price: '1.50', x: 1 }] }");

        await Template(mongo => mongo.UseConventions(MappingConventions.Driver)).NormalizeAsync<Plain>();

        AssertStored("orders", "{ _id: 1, Stage: 1, Total: NumberLong(1), Lines: [{ Price: NumberDecimal('1.50'), x: 1 }] }");
    }

    [Test]
    public async Task Nothing_is_stamped_and_an_id_or_a_shard_key_keeps_its_form()
    {
        Store("orders", "{ _id: 1, stage: 1, version: 3 }", "{ _id: 2, stage: 0 }");
        Store("sharded", "{ _id: 1, region: 7, stage: 1 }");

        await Template().NormalizeAsync<Stamped>();
        await Twin(Factory().Template.InCollection("sharded")).NormalizeAsync<Sharded>();

        Assert.That(Commands.Named("update")[^1]["updates"][0]["q"].ToJson(), Does.Contain("region"));
        AssertStored("orders", "{ _id: 1, stage: 'Running', version: 3 }", "{ _id: 2, stage: 'Draft' }");
        AssertStored("sharded", "{ _id: 1, region: 7, stage: 'Running' }");
    }

    [Test]
    public async Task Query_filters_hold_for_reads_and_writes()
    {
        Store("orders", "{ _id: 1, tenant: 'a', stage: 1, hook: '' }", "{ _id: 2, tenant: 'a', stage: 1 }");
        Store("orders", "{ _id: 3, tenant: 'b', stage: 1 }");
        var template = Template(mongo => Meanwhile(mongo, "{ $set: { tenant: 'b' } }")
            .AddQueryFilter<Order>(_ => order => order.Tenant == "a"));

        Assert.That(await template.NormalizeAsync<Order>(), Is.EqualTo(1));

        Assert.That(Stored("orders").Select(order => order["stage"]), Is.EqualTo(new BsonValue[] { 1, "Running", 1 }));
        Assert.That((await template.CheckAsync<Order>()).Documents, Is.EqualTo(1));
    }

    [TestCase("total: 1", "{ $inc: { total: 1 } }", "total: NumberLong(2)")]
    [TestCase("total: 1", "{ $set: { x: 1 } }", "total: NumberLong(1), x: 1")]
    [TestCase("total: 1, x: 1", "{ $unset: { total: 1 } }", "x: 1")]
    [TestCase("name: 'old'", "{ $set: { title: 'new' } }", "name: 'old', title: 'new'")]
    [TestCase("name: 'old'", "{ $set: { title: null } }", "name: 'old', title: null")]
    [TestCase("name: 'old'", "{ $set: { name: 'OLD' } }", "title: 'OLD'")]
    [TestCase("lines: [{ label: 'a' }]", "{ $push: { lines: { label: 'b' } } }", "lines: [{ name: 'a' }, { name: 'b' }]")]
    public async Task A_write_between_the_read_and_the_update_is_kept(string before, string update, string after)
    {
        Database.CreateCollection("orders", new() { Collation = new("en", strength: CollationStrength.Primary) });
        Store("orders", $"{{ _id: 1, hook: '', {before} }}");

        await Template(mongo => Meanwhile(mongo, update)).NormalizeAsync<Order>();

        AssertStored("orders", $"{{ _id: 1, hook: '', {after} }}");
    }

    [Test]
    public async Task A_concurrent_writer_loses_no_write()
    {
        const int Documents = 1200;
        Store("orders", Enumerable.Range(0, Documents).Select(id => $"{{ _id: {id}, stage: 1, total: 0, lines: [{{ price: 1 }}] }}"));
        var normalizing = Task.Run(() => Template().NormalizeAsync<Order>());
        var rounds = 0;

        for (; !normalizing.IsCompleted; rounds++)
        {
            await Orders.UpdateManyAsync("{ _id: { $mod: [50, 0] } }", "{ $inc: { total: 1 }, $set: { 'lines.0.x': 1 } }");
        }

        Assert.That(await normalizing, Is.GreaterThanOrEqualTo(Documents - (Documents / 50)));
        var contended = Stored("orders").Where(order => order["_id"].AsInt32 % 50 == 0).ToList();
        Assert.That(rounds, Is.Positive);
        Assert.That(contended.Select(order => order["total"].ToInt32()), Is.All.EqualTo(rounds));
        Assert.That(contended.Select(order => order["lines"][0]["x"].AsInt32), Is.All.EqualTo(1));
    }

    [Test]
    public async Task Documents_that_are_too_busy_or_too_large_are_logged_and_stay()
    {
        Store("orders", "{ _id: 1, hook: '', total: 0 }", "{ _id: 2, stage: 1 }");
        Orders.InsertOne(new BsonDocument { { "_id", 3 }, { "name", new string('a', 9 << 20) } });
        var services = Container(
            mongo => Meanwhile(mongo, "{ $inc: { total: 1 } }", times: int.MaxValue).LogSlowQueries(Timeout.InfiniteTimeSpan),
            services => services.AddFakeLogging());

        Assert.That(await Resolve<IMongoTemplate>(services).NormalizeAsync<Order>(), Is.EqualTo(1));

        var warnings = services.GetFakeLogCollector().GetSnapshot().Where(entry => entry.Id.Name == "NotNormalized").ToList();
        Assert.That(warnings.Select(entry => entry.GetStructuredStateValue("Documents")), Is.EqualTo(new[] { "1", "1" }));
    }

    [Test]
    public void A_refused_document_is_thrown_after_all_other_batches_are_written()
    {
        Orders.Indexes.CreateOne(new CreateIndexModel<BsonDocument>("{ stage: 1 }", new() { Unique = true, Sparse = true }));
        Store("orders", "{ _id: -2, stage: 'Running' }", "{ _id: -1, stage: 1 }");
        Store("orders", Enumerable.Range(0, 1100).Select(id => $"{{ _id: {id}, total: 1 }}"));

        Assert.ThrowsAsync<DuplicateKeyException>(() => Template().NormalizeAsync<Order>());

        Assert.That(Commands.Named("update"), Has.Count.EqualTo(2));
        Assert.That(Orders.CountDocuments("{ total: { $type: 'long' } }"), Is.EqualTo(1100));
    }

    [Test]
    public void Both_stop_at_the_next_document_when_cancelled([Values] bool normalizes)
    {
        Store("orders", "{ _id: 1, hook: 'first', total: 1 }", "{ _id: 2, hook: 'second' }");
        using var stop = new CancellationTokenSource();
        HashSet<string> read = [];
        var template = Factory(mongo => mongo.AddConverter<Hook, string>(hook => hook.Text, text =>
        {
            read.Add(text);
            stop.Cancel();
            return new(text);
        })).Template;

        Assert.CatchAsync<OperationCanceledException>(() =>
            normalizes ? template.NormalizeAsync<Order>(stop.Token) : template.CheckAsync<Order>(stop.Token));

        Assert.That(read, Is.EqualTo(new[] { "first" }));
        Assert.That(Commands.Names, Is.EqualTo(new[] { "find" }));
    }

    /// <summary>Has another writer update the first document just after it has been read.</summary>
    private MongoRepositoriesBuilder Meanwhile(MongoRepositoriesBuilder mongo, string update, int times = 1) =>
        mongo.AddConverter<Hook, string>(hook => hook.Text, text =>
        {
            if (times-- > 0)
            {
                Orders.UpdateOne("{ _id: 1 }", update);
            }

            return new(text);
        });

    private IMongoTemplate Template(Action<MongoRepositoriesBuilder>? configure = null) => Twin(Factory(configure).Template);
}
