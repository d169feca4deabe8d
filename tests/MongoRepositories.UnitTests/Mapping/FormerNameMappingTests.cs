using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.UnitTests.Mapping;

public class FormerNameMappingTests
{
    private static readonly Mapper Map = Mapper.Default;

    [TestCase("{ name: 'a', z: 1 }", "a")]
    [TestCase("{ Title: 'a' }", "a")]
    [TestCase("{ Title: 'a', name: 'b' }", "b")]
    [TestCase("{ name: 5, title: 'c' }", "c")]
    [TestCase("{ title: null, name: 'a' }", null)]
    public void The_current_element_wins_and_then_the_first_former_one(string stored, string? title) =>
        Assert.That(Map.Read<Box<Book[]>>($"{{ v: [{stored}, {{ title: 'next' }}] }}").V, Is.EqualTo([new Book(title), new Book("next")]));

    [Test]
    public void An_error_names_the_former_element() =>
        Assert.That(Map.ReadError<Book>("{ name: 5, z: 1 }"), Does.Contain("element 'name'"));

    [Test]
    public void A_former_element_is_no_extra_one() => Map.Stores(Map.Read<Open>("{ name: 'a', z: 1 }"), "{ title: 'a', z: 1 }");

    [CaseOf<Clash>("is an element of Name too")]
    [CaseOf<Same>("both its stored name and a former one")]
    [CaseOf<MovedId>("'_id'")]
    [CaseOf<Dotted>("cannot name an element")]
    [CaseOf<Versioned>("[Version]")]
    [CaseOf<Animal>("in another way")]
    public void A_former_name_that_cannot_work_is_refused<T>(string reason) => Assert.That(Map.Refusal<T>(), Does.Contain(reason));

    private sealed record Book([FormerName("name"), FormerName("Title")] string? Title);

    private sealed record Open([FormerName("name")] string Title)
    {
        [BsonExtraElements]
        public BsonDocument Rest { get; set; }
    }

    private sealed record Clash([FormerName("name")] string Title, string Name);

    private sealed record Same([FormerName("title")] string Title);

    private sealed record MovedId([FormerName("key")] int Id);

    private sealed record Dotted([FormerName("a.b")] string Title);

    private sealed record Versioned(int Id, [Version, FormerName("rev")] int Version);

    private abstract record Animal;

    private sealed record Cat([FormerName("name")] string Title) : Animal;

    private sealed record Dog(string Name) : Animal;
}
