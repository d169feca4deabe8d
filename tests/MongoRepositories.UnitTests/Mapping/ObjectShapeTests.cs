using System.Collections.ObjectModel;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.UnitTests.Mapping;

public class ObjectShapeTests
{
    private static readonly Mapper Map = Mapper.Default;

    [Test]
    public void Members_of_every_accessibility_are_stored_and_computed_or_private_ones_are_not() => Map.Stores(
        new Members(1) { Init = 3, Required = 4, Open = 5, Skipped = 6 },
        "{ open: 5, fixed: 1, s: 1, getOnly: 1, privateSet: 1, init: 3, required: 4 }");

    [Test]
    public void A_required_member_may_be_missing() => Assert.That(Map.Read<Members>("{}").Required, Is.Zero);

    [Test]
    public void A_record_runs_its_constructor_and_initializers()
    {
        var album = Map.Read<Album>("{ _id: 1 }");

        Assert.That((album.Id, album.Genre, album.Day, album.Tracks.Count), Is.EqualTo((1, "pop", (DayOfWeek?)DayOfWeek.Friday, 0)));
    }

    [Test]
    public void A_list_that_is_stored_replaces_the_initializers_items() =>
        Assert.That(Map.Read<Seeded>("{ tags: ['b'] }").Tags, Is.EqualTo(new[] { "b" }));

    [Test]
    public void A_null_over_a_default_loads_as_null_whether_or_not_nulls_are_written()
    {
        var withNulls = new Mapper(MappingConventions.Default with { WriteNulls = true });
        var album = new Album(1, Genre: null);

        Assert.That(Map.Read<Album>(Map.Bytes(album)).Genre, Is.Null);
        Assert.That(withNulls.Read<Album>(withNulls.Bytes(album)).Genre, Is.Null);
    }

    [Test]
    public void Properties_over_fields_are_stored_through_the_field()
    {
        var order = new Order("n");
        order.Add("x");

        var read = Map.Stores(order, "{ name: 'n', lines: ['x'], wrapped: ['x'], days: [1] }");
        read.Add("y");

        Assert.That(read.Wrapped, Is.EqualTo(new[] { "x", "y" }));
    }

    [Test]
    public void The_marked_constructor_or_factory_is_called()
    {
        Assert.That(Map.Read<Chosen>("{ nm: 'a' }"), Has.Property("Name").EqualTo("a").And.Property("Via").EqualTo("marked"));
        Assert.That(Map.Read<Made>("{ n: 2 }").Twice, Is.EqualTo(4));
    }

    [Test]
    public void A_parameter_may_be_another_collection_of_the_same_items() => Map.Stores(new Copied(["a"]), "{ tags: ['a'] }");

    [Test]
    public void Structs_of_every_kind_are_documents() => Map.Stores(
        new Structs(new(1, 2), new() { Size = 3 }, new(4), [new(5, 6)]),
        "{ point: { x: 1, y: 2 }, loose: { size: 3 }, maybe: { value: 4 }, many: [{ x: 5, y: 6 }] }");

    [Test]
    public void Private_setters_of_a_base_and_overrides_are_stored_once() =>
        Map.Stores(new Derived(7) { Name = "n", Shown = "s" }, "{ _id: 7, title: 'n', shown: 's' }");

    [Test]
    public void A_type_may_hold_itself() => Map.Stores(
        new Node { Next = new(), Children = [new() { Children = [] }] }, "{ next: {}, children: [{ children: [] }] }");

    [Test]
    public void A_circle_of_objects_is_an_error_with_its_cure()
    {
        var node = new Node();
        node.Next = node;

        Assert.That(Map.WriteError(node), Does.Contain("circle").And.Contain("[Transient]"));
    }

    [Test]
    public void An_object_member_reads_as_the_natural_type_of_what_is_stored()
    {
        object?[] values =
        [
            1, 2L, 0.5, 1.50m, "a", true, null, Guid.NewGuid(), ObjectId.GenerateNewId(), DateTime.UnixEpoch, new byte[] { 1 },
            new List<object> { 1, "b" }, new Dictionary<string, object> { ["k"] = 2L }, new BsonTimestamp(5),
        ];

        var read = Map.Read<Box<object[]>>(Map.Bytes(new Box<object[]>(values))).V;

        Assert.That(read, Is.EqualTo(values));
        Assert.That(read.Select(value => value?.GetType()), Is.EqualTo(values.Select(value => value?.GetType())));
    }

    [Test]
    public void An_object_member_holds_a_class_only_if_that_can_be_read_back()
    {
        var knowing = new Mapper(builder => builder.Map<Point>(_ => { }));
        var box = new Box<object>(new List<Point> { new(1, 2) });

        Assert.That(Map.WriteError(box), Does.Contain("Map<T>"));
        Assert.That(knowing.Stores(box, "{ v: [{ x: 1, y: 2, _class: 'Point' }] }").V, Is.EqualTo(box.V));
    }

    [Test]
    public void Bson_values_are_stored_as_they_are()
    {
        Map.Stores(new Box<BsonValue>(BsonNull.Value), "{ v: null }");
        Map.Stores(new Box<BsonArray>([1, 2L]), "{ v: [1, NumberLong(2)] }");
        Map.Stores(new Box<BsonDocument>(new("Any", BsonMinKey.Value)), "{ v: { Any: MinKey } }");
        Map.Stores(new Box<RawBsonDocument>(new(new BsonDocument("a", 1).ToBson())), "{ v: { a: 1 } }");
    }

    [Test]
    public void Values_that_BSON_cannot_hold_are_errors()
    {
        Assert.That(Map.WriteError(new Box<ulong>(ulong.MaxValue)), Does.Contain("'v'").And.Contain("does not fit"));
        Assert.That(Map.WriteError(new Box<string>("\ud800")), Does.Contain("surrogate"));
        Assert.That(Map.WriteError(new Box<Dictionary<string, int>>(new() { ["a\0"] = 1 })), Does.Contain("U+0000"));
        Assert.That(Map.WriteError(new Box<byte[]>(new byte[17 << 20])), Does.Contain("16 MB"));
    }

    private sealed class Members(int seed)
    {
        public int Open;
        public readonly int Fixed = seed;
        [Field("s")] private readonly int _secret = seed;

        private Members()
            : this(0)
        {
        }

        public static int Shared { get; set; }
        public int GetOnly { get; } = seed;
        public int PrivateSet { get; private set; } = seed;
        public int Init { get; init; }
        public required int Required { get; set; }
        [Transient] public int Skipped { get; set; }
        public int Computed => _secret + Internal;
        internal int Internal { get; set; }

        public int this[int index] { get => index; set => Open = value; }
    }

    private sealed record Album(int Id, string? Genre = "pop", DayOfWeek? Day = DayOfWeek.Friday, DateTime At = default)
    {
        public List<string> Tracks { get; init; } = [];
    }

    private sealed class Seeded
    {
        public List<string> Tags { get; } = ["a"];
    }

    private sealed class Order(string name)
    {
        private readonly List<string> _lines = [], _wrapped = [];
        private readonly List<DayOfWeek> _days = [];

        public string Name => name;
        public IReadOnlyList<string> Lines => _lines;
        public ReadOnlyCollection<string> Wrapped => _wrapped.AsReadOnly();
        [BsonRepresentation(BsonType.Int32)] public IEnumerable<DayOfWeek> Days => _days;

        public void Add(string line)
        {
            _lines.Add(line);
            _wrapped.Add(line);
            _days.Add(DayOfWeek.Monday);
        }
    }

    private sealed class Chosen
    {
        public Chosen() => Via = "empty";

        [PersistenceConstructor]
        private Chosen([Field("nm")] string other) => (Name, Via) = (other, "marked");

        [Field("nm")] public string Name { get; }
        [Transient] public string Via { get; }
    }

    private sealed class Made
    {
        public int N { get; set; }
        [Transient] public int Twice { get; set; }

        [PersistenceConstructor]
        private static Made Of(int n) => new() { N = n, Twice = n * 2 };
    }

    private sealed class Copied(string[] tags)
    {
        public IReadOnlyList<string> Tags { get; } = [.. tags];
    }

    private sealed record Structs(Point Point, Loose Loose, Frozen? Maybe, List<Point> Many);

    private record struct Point(int X, int Y);

    private struct Loose
    {
        public int Size;
    }

    private readonly struct Frozen(int given)
    {
        public int Value { get; } = given;
    }

    private abstract class Base
    {
        public int Id { get; private set; }
        [Field("title")] public virtual string Name { get; set; }
        public object Shown { get => Inner; set => Inner = value; }
        protected object Inner { get; set; }

        protected void Give(int id) => Id = id;
    }

    private sealed class Derived : Base
    {
        public Derived(int id) => Give(id);

        private Derived()
        {
        }

        public override string Name { get; set; }
        public new string Shown { get => (string)base.Shown; set => base.Shown = value; }
    }

    private sealed class Node
    {
        public Node? Next { get; set; }
        public List<Node>? Children { get; set; }
    }
}
