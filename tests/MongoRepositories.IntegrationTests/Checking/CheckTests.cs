using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Checking;

public sealed class CheckTests(Way way) : BothWaysTest(way)
{
    private const string Hex = "0123456789abcdef01234567";

    [Test]
    public async Task What_the_library_wrote_has_no_findings()
    {
        var template = Template();
        await template.SaveAsync(new Order(1));
        await template.SaveAsync(new Order(2)
        {
            Stage = Stage.Running,
            Total = 1,
            Ratio = 2.1f,
            Due = DateTimeOffset.Now,
            Wait = TimeSpan.FromDays(1),
            Place = new GeoPoint(1, 2),
            Lines = [new(1.50m, "a")],
            ByCode = new() { ["a.b"] = new(2) },
            ByStage = new() { [Stage.Draft] = 1 },
            Payments = [new Card(1), new Cash(Stage.Draft)],
            Buyers = [await template.SaveAsync(new Buyer(Hex))],
            Anything = new { a = new List<int> { 1 } },
        });
        Commands.Clear();

        var report = await template.CheckAsync<Order>();

        Assert.That(report.ToString(), Is.EqualTo("2 documents checked, 0 findings."));
        Assert.That(Commands.Names, Is.All.EqualTo("find"));
    }

    [TestCase(
        "stage: 'x', total: 1.5, lines: [{ price: 'x' }, 3]", "Unreadable lines", "Unreadable lines.price", "Unreadable stage",
        "Unreadable total")]
    [TestCase("byCode: { a: { price: 1, x: 1 }, b: {} }", "OtherForm byCode.*.price", "Missing byCode.*.price", "Unknown byCode.*.x")]
    [TestCase("byStage: { x: 'y' }", "Unreadable byStage", "Unreadable byStage.*")]
    [TestCase("byStage: { draft: NumberLong(1), Draft: NumberLong(2) }", "Unreadable byStage")]
    [TestCase("byStage: [['Draft', 1]]", "OtherForm byStage", "OtherForm byStage.*")]
    [TestCase("payments: [{ _class: 'card', number: 'Draft' }, { _class: 'x' }]", "Unreadable payments", "Unreadable payments.number")]
    [TestCase("payments: [{ _class: 'cash', number: 'Draft', x: 1 }]", "Unknown payments.x")]
    [TestCase("name: 'a', lines: [{ price: NumberDecimal('1'), label: 'a' }]", "OtherForm lines.label", "OtherForm name")]
    [TestCase("name: 5, title: 'a'", "Unknown name")]
    [TestCase("_class: 'com.example.Order'", "OtherForm _class")]
    [TestCase("anything: { a: [{ _class: 'card', number: 1 }] }", "OtherForm anything.*.number")]
    [TestCase("stage: null, lines: null")]
    public async Task Every_path_of_a_document_is_reported(string elements, params string[] expected)
    {
        Store("orders", $"{{ _id: 1, {elements} }}");

        var report = await Template(mongo => mongo.Map<Card>(_ => { })).CheckAsync<Order>();

        Assert.That(Summary(report), Is.EqualTo(expected), report.ToString());
    }

    [TestCase("code: 'a'", "Missing archived", "Missing tags", "Missing title")]
    [TestCase("code: 'a', archived: true, title: null, tags: null, other: 1", "Missing tags", "Missing title")]
    [TestCase(
        "archived: null, title: '', tags: [], last_name: 'a', size: { value: 0 }", "Unreadable archived", "Unreadable code",
        "Unreadable last_name", "Unreadable size")]
    public async Task What_a_class_demands_is_reported(string elements, params string[] expected)
    {
        Store("orders", $"{{ _id: 1, {elements} }}");

        var report = await Template().CheckAsync<Demanding>();

        Assert.That(Summary(report), Is.EqualTo(expected), report.ToString());
    }

    [Test]
    public async Task The_report_counts_documents_and_names_the_cure()
    {
        Store("orders", Enumerable.Range(1, 7).Select(id => $"{{ _id: {id}, lines: [{{ price: 1 }}, {{ price: 1.5 }}] }}"));
        Store("orders", "{ _id: 8, total: 'x' }");

        var report = await Template().CheckAsync<Order>();

        Assert.That(report.ToString(), Is.EqualTo("""
            8 documents checked, 2 findings.

            Does not load
              total in 1 document (_id 8)
                  It holds String, which cannot be read as long.
                  Change the member's type, add a converter, or correct the document.

            Stored in another form
              lines.price in 7 documents (_id 1, 2, 3, 4, 5, ...)
                  It is written as Decimal128, but stored as Double or Int32.
                  NormalizeAsync rewrites it in each document that loads.
            """.ReplaceLineEndings()));
    }

    [Test]
    public async Task No_stored_value_is_shown_and_no_name_breaks_a_line()
    {
        Store("orders", "{ _id: 1, stage: 'secret', byStage: { secret: 1 }, byCode: { secret: 2 }, hook: 'secret', 'a\\nb': 'secret' }");
        var template = Template(mongo => mongo.AddConverter<Hook, string>(hook => hook.Text, text => throw new FormatException(text)));

        var text = (await template.CheckAsync<Order>()).ToString();

        Assert.That(text, Does.Not.Contain("secret").And.Contain("threw FormatException").And.Contain("a\\u000ab"));
    }

    [Test]
    public async Task References_to_what_is_gone_or_hidden_dangle()
    {
        Store("buyer", $"{{ _id: '{Hex}' }}", "{ _id: 'hidden' }");
        Store("orders", $"{{ _id: 1, buyers: [ObjectId('{Hex}')] }}");
        Store("orders", "{ _id: 2, buyers: ['gone', 'lost'] }", "{ _id: 3, buyers: ['hidden'] }");

        var report = await Template(mongo => mongo.AddQueryFilter<Buyer>(_ => buyer => buyer.Id != "hidden")).CheckAsync<Order>();

        Assert.That(Summary(report), Is.EqualTo(new[] { "DanglingReference buyers" }));
        Assert.That(report.Findings[0].SampleIds, Is.EqualTo(new BsonValue[] { 2, 3 }));
        Assert.That(Commands.Names, Is.EqualTo(new[] { "find", "find" }));
    }

    [Test]
    public async Task Endless_names_and_keys_give_a_report_of_limited_size_and_progress_is_logged()
    {
        Store("orders", Enumerable.Range(1, 10_001).Select(id => $"{{ _id: {id}, n{id}: 1, byCode: {{ k{id}: {{}} }} }}"));
        var services = Container(_ => { }, services => services.AddFakeLogging());

        var report = await Resolve<IMongoTemplate>(services).CheckAsync<Order>();

        Assert.That(report.Findings, Has.Count.EqualTo(202));
        Assert.That(report.Findings.Single(finding => finding.Path == "**").Count, Is.EqualTo(9_801));
        Assert.That(report.Findings.Single(finding => finding.Path == "byCode.*.price").Count, Is.EqualTo(10_001));
        Assert.That(Commands.Named("getMore"), Has.Count.EqualTo(10));
        var logged = services.GetFakeLogCollector().GetSnapshot().Where(entry => entry.Level == LogLevel.Information);
        Assert.That(logged.Select(entry => entry.GetStructuredStateValue("Documents")), Is.EqualTo(new[] { "10000", "10001" }));
    }

    [Test]
    public async Task A_document_that_the_driver_cannot_parse_does_not_end_the_check()
    {
        var twice = new BsonDocument { AllowDuplicateNames = true }.Add("_id", 1).Add("total", 1).Add("total", 2);

        // The recording client would parse the document too.
        using var client = new MongoClient(ConnectionString);
        var database = client.GetDatabase(Database.DatabaseNamespace.DatabaseName);
        using var raw = new RawBsonDocument(twice.ToBson());
        database.GetCollection<BsonDocument>("orders").InsertMany([raw, BsonDocument.Parse("{ _id: 2, x: 1 }")]);

        var report = await Twin(new MongoRepositoryFactory(database).Template).CheckAsync<Order>();

        Assert.That(Summary(report), Is.EqualTo(new[] { "OtherForm ", "Unknown x" }));
        Assert.That(report.Findings[0].SampleIds, Is.EqualTo(new BsonValue[] { 1 }));
    }

    [Test]
    public async Task An_empty_collection_is_not_called_sound() =>
        Assert.That((await Template().CheckAsync<Order>()).ToString(), Does.Contain("check the collection's name"));

    private static IEnumerable<string> Summary(DataReport report) => report.Findings.Select(finding => $"{finding.Kind} {finding.Path}");

    private IMongoTemplate Template(Action<MongoRepositoriesBuilder>? configure = null) => Twin(Factory(configure).Template);
}
