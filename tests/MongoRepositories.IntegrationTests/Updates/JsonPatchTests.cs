using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace MongoRepositories.IntegrationTests.Updates;

public class JsonPatchTests(Way way) : BothWaysTest(way)
{
    private const string Everything = """
        { "TITLE": "$price", "state": 1, "mood": "Open", "due": "2024-05-31T14:30:00+02:00", "key": "0f8fad5b-d9cb-469f-a165-70867728950e",
          "price": "19.90", "tags": ["a", "$b"], "site": { "zip_code": "0150" }, "stops": [{ "city": "Bern" }], "code": "X1",
          "limits": { "weekly": 2 }, "note": null }
        """;

    private IMongoRepository<Job, int> _jobs;

    public enum State { New, Open }

    public sealed record Site(string? City, [property: JsonPropertyName("zip_code")] string? Zip = null);

    public sealed record Owner
    {
        public required string Name { get; init; }
        public string? Phone { get; init; }
    }

    public sealed record Money(decimal Amount, string Currency);

    [JsonConverter(typeof(CodeConverter))]
    public sealed record Code(string Value);

    public sealed record Job
    {
        public int Id { get; init; }
        public string Title { get; init; } = "";
        public string? Note { get; init; }
        public string? Colour { get; init; } = "red";
        [FormerName("old")] public string? Label { get; init; }
        public State State { get; init; }
        [JsonConverter(typeof(JsonStringEnumConverter))] public State? Mood { get; init; }
        public DateTimeOffset? Due { get; init; }
        public Guid Key { get; init; }
        public decimal Price { get; init; }
        public ulong Count { get; init; }
        public List<string> Tags { get; init; } = [];
        public Site? Site { get; init; }
        public List<Site> Stops { get; init; } = [];
        public Owner? Owner { get; init; }
        public Code? Code { get; init; }
        public Money? Cost { get; init; }
        public Dictionary<string, int>? Limits { get; init; }
        public JsonNode? Data { get; init; }
        public object? Anything { get; init; }
        [JsonIgnore] public string? Secret { get; init; }
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenReading)] public string? Shown { get; init; }
        [Version] public long Version { get; init; }
    }

    [SetUp]
    public void StoreJob()
    {
        _jobs = Repository<Job, int>(mongo => mongo.AddConverter<Money, string>(
            money => $"{(int)money.Amount}{money.Currency}", text => new(text[0] - '0', text[1..])));
        _jobs.Insert(new() { Id = 1, Title = "Paint", Note = "soon", Site = new("Oslo"), Limits = new() { ["daily"] = 1 } });
        Commands.Clear();
    }

    [TestCase(typeof(JsonElement))]
    [TestCase(typeof(JsonObject))]
    [TestCase(typeof(Dictionary<string, object>))]
    [TestCase(typeof(Dictionary<string, JsonElement>))]
    [TestCase(typeof(Dictionary<string, JsonNode>))]
    public void Json_values_are_read_as_the_types_of_their_members(Type bound)
    {
        var job = _jobs.Patch(1, JsonSerializer.Deserialize(Everything, bound));

        Assert.That((job.Title, job.State, job.Mood, job.Price, job.Note), Is.EqualTo(("$price", State.Open, State.Open, 19.90m, "soon")));
        Assert.That(job.Due, Is.EqualTo(new DateTimeOffset(2024, 5, 31, 12, 30, 0, TimeSpan.Zero)));
        Assert.That((job.Key, job.Code), Is.EqualTo((new Guid("0f8fad5b-d9cb-469f-a165-70867728950e"), new Code("X1"))));
        Assert.That((job.Site, job.Stops.Single()), Is.EqualTo((new Site("Oslo", "0150"), new Site("Bern"))));
        Assert.That((string.Join(' ', job.Tags), job.Limits["daily"], job.Limits["weekly"]), Is.EqualTo(("a $b", 1, 2)));
        Assert.That(Commands.Names, Is.EqualTo(["findAndModify"]));
    }

    [TestCase("""{ "note": "x", "title": { "$gt": "" } }""", "title")]
    [TestCase("""{ "price": 1e400 }""", "price")]
    [TestCase("""{ "count": 18446744073709551615 }""", "count")]
    [TestCase("""{ "due": { "$date": 0 } }""", "due")]
    [TestCase("""{ "tags": {} }""", "tags")]
    [TestCase("""{ "site": { "city": 1 } }""", "site.city")]
    [TestCase("""{ "code": "" }""", "code")]
    [TestCase("""{ "note": "a", "Note": "b" }""", "Note")]
    [TestCase("[]", "$")]
    public void A_value_that_does_not_fit_is_refused_by_name(string json, string path)
    {
        Assert.That(Assert.Throws<InvalidPatchException>(() => _jobs.Patch(1, JsonElement.Parse(json))).Path, Is.EqualTo(path));
        Assert.That(Assert.Throws<InvalidPatchException>(() => Merge(json)).Path, Is.EqualTo(path));
        Assert.That(Commands.Names, Is.Empty);
    }

    [TestCase("""{ "$set": { "title": "x" } }""")]
    [TestCase("""{ "site": { "_class": "Other" } }""")]
    [TestCase("""{ "site.city": "x" }""")]
    [TestCase("""{ "secret": "x" }""")]
    [TestCase("""{ "shown": "x" }""")]
    public void An_operator_a_marker_or_a_member_that_json_ignores_is_unknown(string json)
    {
        Assert.Throws<UnknownPropertyException>(() => _jobs.Patch(1, JsonNode.Parse(json)));
        Assert.Throws<UnknownPropertyException>(() => _jobs.Patch(1, JsonSerializer.Deserialize<Dictionary<string, object>>(json)));
        Assert.Throws<InvalidPatchException>(() => Merge(json));
    }

    [Test]
    public void Without_a_merge_patch_a_json_or_object_member_is_replaced()
    {
        _jobs.Patch(1, new { Data = JsonNode.Parse("""{ "a": 1 }"""), Anything = JsonElement.Parse("""{ "a": 1 }""") });

        var job = _jobs.Patch(1, JsonElement.Parse("""{ "data": { "b": null }, "anything": { "b": 2 } }"""));

        Assert.That((job.Data.ToJsonString(), JsonSerializer.Serialize(job.Anything)), Is.EqualTo(("""{"b":null}""", """{"b":2}""")));
    }

    // The examples of RFC 7396, appendix A, on a member that can hold any JSON.
    [TestCase("""{"a":"b"}""", """{"a":"c"}""", """{"a":"c"}""")]
    [TestCase("""{"a":"b"}""", """{"b":"c"}""", """{"a":"b","b":"c"}""")]
    [TestCase("""{"a":"b"}""", """{"a":null}""", "{}")]
    [TestCase("""{"a":"b","b":"c"}""", """{"a":null}""", """{"b":"c"}""")]
    [TestCase("""{"a":["b"]}""", """{"a":"c"}""", """{"a":"c"}""")]
    [TestCase("""{"a":"c"}""", """{"a":["b"]}""", """{"a":["b"]}""")]
    [TestCase("""{"a":{"b":"c"}}""", """{"a":{"b":"d","c":null}}""", """{"a":{"b":"d"}}""")]
    [TestCase("""{"a":[{"b":"c"}]}""", """{"a":[1]}""", """{"a":[1]}""")]
    [TestCase("""["a","b"]""", """["c","d"]""", """["c","d"]""")]
    [TestCase("""{"a":"b"}""", """["c"]""", """["c"]""")]
    [TestCase("""{"a":"foo"}""", "null", "null")]
    [TestCase("""{"a":"foo"}""", "\"bar\"", "\"bar\"")]
    [TestCase("""{"e":null}""", """{"a":1}""", """{"e":null,"a":1}""")]
    [TestCase("[1,2]", """{"a":"b","c":null}""", """{"a":"b"}""")]
    [TestCase("{}", """{"a":{"bb":{"ccc":null}}}""", """{"a":{"bb":{}}}""")]
    [TestCase(
        """{"a.b":{"$c":1,"d":2},"$e":1,"":{"f":1}}""", """{"a.b":{"$c":3},"$e":null,"":{}}""", """{"a.b":{"$c":3,"d":2},"":{"f":1}}""")]
    [TestCase("{}", """[{"$ref":1,"$x":2}]""", """[{"$ref":1,"$x":2}]""")]
    public void A_merge_patch_follows_the_rfc(string original, string patch, string result)
    {
        _jobs.Patch(1, new { Data = JsonNode.Parse(original), Anything = JsonNode.Parse(original) });

        var job = Merge($$"""{ "data": {{patch}}, "anything": {{patch}} }""");

        Assert.That((JsonSerializer.Serialize(job.Data), JsonSerializer.Serialize(job.Anything)), Is.EqualTo((result, result)));
    }

    [TestCase("")]
    [TestCase(""", "site": {}""")]
    public void A_removed_member_loads_as_null_despite_an_initializer_or_a_former_name(string more)
    {
        Store("job", "{ _id: 2, note: 'n', colour: 'blue', old: 'l' }");

        var job = Merge($$"""{ "note": null, "colour": null, "label": null{{more}} }""", id: 2);

        Assert.That(new[] { job.Note, job.Colour, job.Label }, Is.All.Null);
        Assert.That(Stored("job")[1].Names.Except(["site"]), Is.EquivalentTo(["_id", "colour", "version"]));
    }

    [Test]
    public void A_merge_creates_what_is_null_or_missing_and_takes_any_dictionary_key()
    {
        Store("job", "{ _id: 2, site: null }");

        Merge("""{ "site": { "city": "Bern" }, "limits": { "a@b.org": 1, "$inc": 2, "A": 3, "a": 4 } }""", id: 2);
        var job = Merge("""{ "limits": { "a@b.org": null, "A": null, "x.y": 5 } }""", id: 2);

        Assert.That(job.Site, Is.EqualTo(new Site("Bern")));
        Assert.That(job.Limits, Is.EqualTo(new Dictionary<string, int> { ["$inc"] = 2, ["a"] = 4, ["x.y"] = 5 }));
    }

    [TestCase("""{ "title": null }""", "title")]
    [TestCase("""{ "price": null }""", "price")]
    [TestCase("""{ "tags": null }""", "tags")]
    [TestCase("""{ "limits": { "a\u0000": 1 } }""", "limits.a\0")]
    [TestCase("""{ "cost": { "amount": 2 } }""", "cost")]
    [TestCase("""{ "note": "x", "owner": { "phone": "1" } }""", "owner")]
    public void A_merge_that_would_leave_a_broken_entity_writes_nothing(string json, string path)
    {
        Assert.That(Assert.Throws<InvalidPatchException>(() => Merge(json)).Path, Is.EqualTo(path));
        Assert.That(_jobs.FindById(1).Version, Is.EqualTo(1));
    }

    [Test]
    public void An_object_with_required_members_is_created_whole_and_then_changed_in_part()
    {
        Merge("""{ "owner": { "name": "Ann" }, "cost": { "amount": 2, "currency": "EUR" } }""");

        var job = Merge("""{ "owner": { "phone": "1" } }""");

        Assert.That((job.Owner, job.Cost), Is.EqualTo((new Owner { Name = "Ann", Phone = "1" }, new Money(2, "EUR"))));
    }

    [Test]
    public void One_of_the_expected_versions_must_hold_in_the_write()
    {
        var json = JsonElement.Parse("""{ "note": "x" }""");

        Assert.That(_jobs.Patch(1, new MergePatch(json, expectedVersions: [7L, 1L])).Version, Is.EqualTo(2));
        Assert.That(Commands.Names, Is.EqualTo(["findAndModify"]));
        Assert.Throws<OptimisticLockingException>(() => _jobs.Patch(1, new MergePatch(json, expectedVersions: [7L, 1L])));
        Assert.Throws<OptimisticLockingException>(() => _jobs.Patch(1, new MergePatch(json, expectedVersions: [])));
        Assert.That(_jobs.Patch(2, new MergePatch(json, expectedVersions: [])), Is.Null);
    }

    private Job Merge(string json, int id = 1) => _jobs.Patch(id, new MergePatch(JsonElement.Parse(json)));

    private sealed class CodeConverter : JsonConverter<Code>
    {
        public override Code Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetString() is { Length: > 0 } text ? new(text) : throw new FormatException("A code is never empty.");

        public override void Write(Utf8JsonWriter writer, Code value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Value);
    }
}
