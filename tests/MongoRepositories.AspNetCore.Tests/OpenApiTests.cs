using System.Text.Json.Nodes;

namespace MongoRepositories.AspNetCore.Tests;

public class OpenApiTests(string style) : BothStylesTest(style)
{
    private JsonNode _document;

    [OneTimeSetUp]
    public async Task ReadDocument() => _document = (await TestRun.Club.GetAsync("/openapi/v1.json")).Json;

    [TestCase("/slice", "page size sort")]
    [TestCase("/sorted", "sort")]
    [TestCase("/staff", "hidden page size sort")]
    [TestCase("/members/{id}", "id")]
    [TestCase("/pair/{id}/{other}", "id other")]
    public void An_operation_has_just_the_parameters_that_it_reads(string route, string names)
    {
        Assert.That(string.Join(' ', Operation(route)["parameters"].AsArray().Select(one => one["name"])), Is.EqualTo(names));
        Assert.That(Operation(route)["requestBody"], Is.Null);
    }

    [TestCase("/two", "old_size", """{"minimum":1,"type":"integer","format":"int32","default":2}""")]
    [TestCase("/two", "old_sort", """{"maxItems":5,"type":"array","items":{"type":"string"}}""")]
    [TestCase("/feed", "scroll", """{"type":"string"}""")]
    [TestCase("/members", "from", """{"type":"string","format":"date-time"}""")]
    [TestCase("/members", "level", """{"maxItems":100,"type":"array","items":{"enum":["Basic","Silver","Gold"],"type":"string"}}""")]
    public void A_parameter_has_its_type_default_and_limits(string route, string name, string schema)
    {
        var parameter = Operation(route)["parameters"].AsArray().Single(one => (string)one["name"] == name);

        Assert.That((string)parameter["in"], Is.EqualTo("query"));
        Assert.That(JsonNode.DeepEquals(parameter["schema"], JsonNode.Parse(schema)), parameter.ToJsonString());
    }

    [TestCase("/members", "400", "application/problem+json", "errors")]
    [TestCase("/members/{id}", "404", "application/problem+json", "detail")]
    [TestCase("/members", "200", "application/json", "totalElements")]
    public void The_responses_have_schemas(string route, string status, string mediaType, string property)
    {
        var reference = (string)Operation(route)["responses"][status]["content"][mediaType]["schema"]["$ref"];

        Assert.That(_document["components"]["schemas"][reference.Split('/')[^1]]["properties"][property], Is.Not.Null);
    }

    [Test]
    public void A_hidden_property_is_not_mentioned() => Assert.That(_document.ToJsonString(), Does.Not.Contain("password").IgnoreCase);

    private JsonNode Operation(string route) => _document["paths"][Style + route]["get"];
}
