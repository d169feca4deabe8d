using System.Collections;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.UnitTests.Mapping;

/// <summary>A model that would lose data fails when it is registered.</summary>
public class RefusalTests
{
    [CaseOf<SetOnly>("SetOnly.Name: it has no getter")]
    [CaseOf<Computed>("Computed.Total: it is computed")]
    [CaseOf<Stray>("'seed' matches no stored member")]
    [CaseOf<OtherType>("'age' is string, but Age is int")]
    [CaseOf<TwoConstructors>("Mark one [PersistenceConstructor]")]
    [CaseOf<TwoIds>("A and B are each marked as the id")]
    [CaseOf<SameName>("Url and URL are both stored as 'url'")]
    [CaseOf<Hiding>("Hiding.Name: it hides the member of Plain")]
    [CaseOf<Box<Opaque>>("Opaque: none of its fields would be stored")]
    [CaseOf<Box<NamedList>>("would lose its member Name")]
    [CaseOf<Box<Playlist>>("would lose its member Title")]
    [CaseOf<Box<Func<int>>>("Func<int> cannot be stored")]
    [CaseOf<Box<List<Stream>>>("Stream cannot be stored")]
    [CaseOf<Box<(int, Stream)>>("Stream cannot be stored")]
    [CaseOf<Box<Dictionary<Plain, int>>>("Plain cannot be the key")]
    [CaseOf<Strict>("[BsonIgnoreExtraElements(false)] cannot be honoured")]
    [CaseOf<Misapplied>("[BsonRepresentation] cannot be applied to bool")]
    public void The_error_names_the_member_and_the_cause<T>(string expected) =>
        Assert.That(Mapper.Default.Refusal<T>(), Does.Contain(expected));

    [TestCase("")]
    [TestCase("a.b")]
    [TestCase("$set")]
    [TestCase("a\0b")]
    [TestCase("_class")]
    public void An_invalid_element_name_is_refused(string name) => Assert.That(
        () => new Mapper(builder => builder.Map<Plain>(plain => plain.Field(one => one.Name, name))),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contain("Plain.Name"));

    [TestCase("")]
    [TestCase(" ")]
    [TestCase("a$b")]
    [TestCase("a\0b")]
    [TestCase("system.users")]
    [TestCase(".a")]
    public void An_invalid_collection_name_is_refused(string name) => Assert.That(
        () => new Mapper(builder => builder.Map<Plain>(plain => plain.ToCollection(name))),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contain("cannot name a collection"));

    [TestCase("")]
    [TestCase("$t")]
    [TestCase("a.b")]
    [TestCase("_id")]
    public void An_invalid_marker_element_is_refused(string name) => Assert.That(
        () => new Mapper(builder => builder
            .UseConventions(MappingConventions.Default with { TypeMarkerField = name })
            .Map<Keyed>(keyed => keyed.ToCollection("keyed"))),
        Throws.TypeOf<RepositoryDefinitionException>());

    [Test]
    public void A_class_that_the_driver_cannot_map_is_refused_under_its_preset() =>
        Assert.That(Mapper.Driver.Refusal<Misapplied>(), Does.Contain("Misapplied"));

    [Test]
    public void Every_problem_is_listed_at_once() =>
        Assert.That(Mapper.Default.Refusal<Many>(), Does.Contain("SetOnly.Name").And.Contain("Computed.Total").And.Contain("Many.C"));

    [Test]
    public void A_converter_cures_a_type_that_cannot_be_stored() =>
        new Mapper(builder => builder.AddConverter<Opaque, long>(opaque => opaque.Open(), Opaque.Of))
            .Stores(new Box<Opaque>(Opaque.Of(3)), "{ v: NumberLong(3) }");

    private class Plain
    {
        public string Name { get; set; }
    }

    private sealed class Hiding : Plain
    {
        public new int Name { get; set; }
    }

    private sealed class SetOnly : Plain
    {
        public new string Name { set => base.Name = value; }
    }

    private sealed record Computed(int Price)
    {
        [BsonElement] public int Total => Price * 2;
    }

    private sealed class Stray(int seed)
    {
        public int Value { get; } = seed;
    }

    private sealed class OtherType(string age)
    {
        public int Age { get; } = age.Length;
    }

    private sealed class TwoConstructors
    {
        public TwoConstructors(int a) => A = a;

        public TwoConstructors(string b) => B = b;

        public int A { get; }
        public string B { get; }
    }

    private sealed record Keyed(int Id);

    private sealed record TwoIds([Id] int A, [Id] int B);

    private sealed record SameName(string Url, string URL);

    private struct Opaque
    {
        private long _ticks;

        public readonly long Seconds => _ticks / 10;

        public static Opaque Of(long ticks) => new() { _ticks = ticks };

        public readonly long Open() => _ticks;
    }

    private sealed class NamedList : List<int>
    {
        public string Name { get; set; }
    }

    private sealed class Playlist(IEnumerable<int> songs) : IEnumerable<int>
    {
        public Playlist(string title, IEnumerable<int> songs)
            : this(songs) => Title = title;

        public string Title { get; }

        public IEnumerator<int> GetEnumerator() => songs.GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }

    [BsonIgnoreExtraElements(false)]
    private sealed record Strict(int A);

    private sealed record Misapplied([property: BsonRepresentation(BsonType.ObjectId)] bool Flag);

    private sealed record Many(SetOnly A, List<Computed> B, Action C);
}
