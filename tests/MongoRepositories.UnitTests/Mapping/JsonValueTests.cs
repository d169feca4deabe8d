using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace MongoRepositories.UnitTests.Mapping;

public class JsonValueTests
{
    private const string Json = """{"Id":1,"big":5000000000,"r":0.1,"w":2.0,"d":0.12345678901234567890123,"l":[null,true,{"t":"x"}]}""";

    private const string Stored = "{ v: { Id: 1, big: NumberLong(5000000000), r: 0.1, w: 2.0, "
        + "d: NumberDecimal('0.12345678901234567890123'), l: [null, true, { t: 'x' }] } }";

    private static readonly Mapper Map = Mapper.Default;

    [Test]
    public void A_JsonObject_member_loads_back_equal() =>
        Assert.That(Map.Stores(new Box<JsonObject>(JsonNode.Parse(Json).AsObject()), Stored).V.ToJsonString(), Is.EqualTo(Json));

    [Test]
    public void Every_kind_of_node_is_a_member_under_both_presets()
    {
        Map.Stores(new Box<JsonNode>("text"), "{ v: 'text' }");
        Map.Stores(new Box<JsonValue>(JsonValue.Create(5)), "{ v: 5 }");
        Map.Stores(new Box<List<JsonArray>>([[1, "a"], null]), "{ v: [[1, 'a'], null] }");
        Mapper.Driver.Stores(new Box<JsonObject>(new() { ["a"] = 1 }), "{ V: { a: 1 } }");
    }

    [Test]
    public void An_element_and_a_document_are_members_too()
    {
        using var document = JsonDocument.Parse(Json);

        Assert.That(Map.Stores(new Box<JsonElement>(document.RootElement), Stored).V.GetRawText(), Is.EqualTo(Json));
        Assert.That(Map.Stores(new Box<JsonDocument>(document), Stored).V.RootElement.GetRawText(), Is.EqualTo(Json));
        Assert.That(Map.Stores(new Box<JsonElement>(default), "{ v: null }").V.ValueKind, Is.EqualTo(JsonValueKind.Null));
        Assert.That(Map.Stores(new Box<JsonElement?>(null), "{ }").V, Is.Null);
    }

    [Test]
    public void Json_in_an_object_member_is_stored_as_its_data()
    {
        using var document = JsonDocument.Parse(Json);
        object[] values = [document, document.RootElement, JsonNode.Parse(Json), document.Deserialize<Dictionary<string, object>>()];
        foreach (var value in values.Append(document.Deserialize<Dictionary<string, JsonElement>>()))
        {
            Map.Stores(new Box<object>(value), Stored);
        }

        Map.Stores(new Box<object>(new List<JsonNode> { 1, "a" }), "{ v: [1, 'a'] }");
    }

    [Test]
    public void An_anonymous_object_loads_as_a_dictionary_with_its_names()
    {
        var value = new { Id = 1, Inner = new { Note = (string?)null }, Items = new[] { new { N = 2 } } };

        var read = Map.Stores(new Box<object>(value), "{ v: { Id: 1, Inner: { Note: null }, Items: [{ N: 2 }] } }");

        Assert.That(((Dictionary<string, object>)read.V)["Id"], Is.EqualTo(1));
        Map.Stores(new Box<object>(value.Items.ToDictionary(_ => "k")), "{ v: { k: { N: 2 } } }");
    }

    [TestCase("{ v: { at: ISODate('2031-01-01') } }", "JSON does not have")]
    [TestCase("{ v: { n: NaN } }", "JSON does not have")]
    [TestCase("{ v: [] }", "JsonObject")]
    public void What_a_node_cannot_hold_is_an_error(string stored, string reason) =>
        Assert.That(Map.ReadError<Box<JsonObject>>(stored), Does.Contain(reason));

    [TestCase("""{"a":1,"a":2}""", "same key twice")]
    [TestCase("0.1234567890123456789012345678901234567891", "cannot hold exactly")]
    public void Json_that_would_change_is_refused(string json, string reason) =>
        Assert.That(Map.WriteError(new Box<object>(JsonElement.Parse(json))), Does.Contain(reason));

    [CaseOf<Token>]
    [CaseOf<Leaf>]
    [CaseOf<List<Token>>]
    [CaseOf<IToken>]
    public void A_type_that_enumerates_its_own_kind_is_refused<T>()
    {
        Assert.That(Map.Refusal<Box<T>>(), Does.Contain("AddConverter"));
        Assert.That(Mapper.Driver.Refusal<Box<T>>(), Does.Contain("AddConverter"));
    }

    [Test]
    public void Such_a_type_is_refused_in_an_object_member_and_stored_with_a_converter()
    {
        var converting = new Mapper(mongo => mongo.AddConverter<Token, string>(_ => "leaf", _ => new Leaf()));

        Assert.That(Map.WriteError(new Box<object>(new Leaf())), Does.Contain("own kind"));
        converting.Stores(new Box<Token>(new Leaf()), "{ v: 'leaf' }");
    }

    private interface IToken : IEnumerable<IToken>;

    private abstract class Token : IEnumerable<Token>
    {
        public IEnumerator<Token> GetEnumerator() => Enumerable.Empty<Token>().GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }

    private sealed class Leaf : Token;
}
