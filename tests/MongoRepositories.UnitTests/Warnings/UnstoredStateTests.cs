using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.UnitTests.Mapping;

namespace MongoRepositories.UnitTests.Warnings;

public class UnstoredStateTests
{
    private static readonly Type[] Holders =
        [typeof(Direct<>), typeof(Listed<>), typeof(Keyed<>), typeof(Paired<>), typeof(InStruct<>), typeof(Extended<>)];

    private static Type[] LossyShapes => ShapesIn(typeof(Lossy));

    private static Type[] SoundShapes => ShapesIn(typeof(Sound));

    [TestCaseSource(nameof(LossyShapes))]
    public void State_that_is_lost_is_warned_of(Type shape)
    {
        Assert.That(RoundTrips(shape, 7), Is.False);
        Assert.That(Strictly.WarningsOf(shape), Has.Count.EqualTo(1).And.All.Contains("is not stored"));
    }

    [TestCaseSource(nameof(SoundShapes))]
    public void Caches_services_events_and_constants_are_not_warned_of(Type shape)
    {
        Assert.That(RoundTrips(shape, 7), Is.True);
        Assert.That(Strictly.WarningsOf(shape), Is.Empty);
    }

    [Test]
    public void Every_generated_model_either_round_trips_or_is_warned_of([Range(1, 4)] int seed)
    {
        var random = new Random(seed);
        var outcomes = new HashSet<bool>();
        for (var count = 0; count < 15; count++)
        {
            var model = Generate(random, depth: 3);

            var roundTrips = RoundTrips(model, random.Next(1, 1000));

            Assert.That(Strictly.WarningsOf(model), roundTrips ? Is.Empty : Is.Not.Empty, model.ToString());
            outcomes.Add(roundTrips);
        }

        Assert.That(outcomes, Has.Count.EqualTo(2), "Both outcomes occur");
    }

    [Test]
    public void The_warning_names_the_field_the_property_and_the_cures() => Assert.That(
        Strictly.WarningsOf(typeof(Lossy.Basket)).Single(),
        Does.StartWith("Basket._basketItems is not stored, so Items loses").And.Contain("[Field(").And.Contain("[Transient]"));

    [Test]
    public void A_lookup_that_a_method_builds_on_first_use_is_a_cache() => Assert.That(Strictly.WarningsOf(typeof(Catalog)), Is.Empty);

    [Test]
    public void A_subtype_is_checked_with_its_base() =>
        Assert.That(Strictly.WarningsOf(typeof(Box<Lossy.Ledger>)), Has.One.Contains("Ledger._sum"));

    [Test]
    public void A_converter_cures_a_wrapper() => Assert.That(
        Strictly.WarningsOf(typeof(Lossy.Contact), mongo => mongo.AddConverter<Lossy.Email, string>(one => one.Address, text => new(text))),
        Is.Empty);

    [Test]
    public void Accepting_the_warning_does_not_store_the_field()
    {
        static void Accept(MongoRepositoriesBuilder mongo) =>
            mongo.Map<Lossy.Basket>(basket => basket.Annotate("_basketItems", new AcceptWarningAttribute(WarningKind.UnstoredState)));

        Assert.That(Strictly.WarningsOf(typeof(Lossy.Basket), Accept), Is.Empty);
        Assert.That(new Mapper(Accept).Write(new Lossy.Basket()), Is.Empty);
    }

    [Test]
    public void A_get_only_list_that_the_drivers_conventions_drop_is_warned_of() => Assert.That(
        Strictly.WarningsOf(typeof(Tagged), mongo => mongo.UseConventions(MappingConventions.Driver)), Has.One.Contains("Tagged.Tags"));

    private static Type[] ShapesIn(Type group) =>
        [.. group.GetNestedTypes().Where(type => type.IsAssignableTo(typeof(IShape))).OrderBy(type => type.Name, StringComparer.Ordinal)];

    private static Type Generate(Random random, int depth)
    {
        if (depth == 0)
        {
            return random.GetItems(random.Next(3) == 0 ? LossyShapes : SoundShapes, 1)[0];
        }

        return random.Next(4) == 0
            ? typeof(Both<,>).MakeGenericType(Generate(random, depth - 1), Generate(random, 0))
            : random.GetItems(Holders, 1)[0].MakeGenericType(Generate(random, depth - 1));
    }

    private static bool RoundTrips(Type model, int value)
    {
        var saved = (IShape)Activator.CreateInstance(model);
        saved.Put(value);
        var serializer = (IBsonSerializer)typeof(IMongoTemplate).GetMethod(nameof(IMongoTemplate.GetSerializer)).MakeGenericMethod(model)
            .Invoke(Mapper.Default.Template, null);
        using var reader = new MongoDB.Bson.IO.BsonBinaryReader(new MemoryStream(saved.ToBson(model, serializer: serializer)));
        var loaded = (IShape)serializer.Deserialize(BsonDeserializationContext.CreateRoot(reader));
        return loaded.Observe() == saved.Observe();
    }

    private static T Holding<T>(int value)
        where T : IShape, new()
    {
        var shape = new T();
        shape.Put(value);
        return shape;
    }

    public sealed class Tagged
    {
        public int Id { get; set; }
        public List<string> Tags { get; } = [];
    }

    public class Direct<T> : IShape
        where T : IShape, new()
    {
        public T Inner { get; set; }

        public void Put(int value) => Inner = Holding<T>(value);
        public string Observe() => Inner.Observe();
    }

    public sealed class Extended<T> : Direct<T>
        where T : IShape, new();

    public sealed class Listed<T> : IShape
        where T : IShape, new()
    {
        public List<T[]> Inner { get; set; }

        public void Put(int value) => Inner = [[Holding<T>(value)]];
        public string Observe() => Inner[0][0].Observe();
    }

    public sealed class Keyed<T> : IShape
        where T : IShape, new()
    {
        public Dictionary<string, T> Inner { get; set; }

        public void Put(int value) => Inner = new() { ["a"] = Holding<T>(value) };
        public string Observe() => Inner["a"].Observe();
    }

    public sealed class Paired<T> : IShape
        where T : IShape, new()
    {
        public (int Number, T Shape) Inner { get; set; }

        public void Put(int value) => Inner = (value, Holding<T>(value));
        public string Observe() => Inner.Shape.Observe();
    }

    public record struct Cell<T>(T Shape);

    public sealed class InStruct<T> : IShape
        where T : IShape, new()
    {
        public Cell<T>? Inner { get; set; }

        public void Put(int value) => Inner = new(Holding<T>(value));
        public string Observe() => Inner.Value.Shape.Observe();
    }

    public sealed class Both<TFirst, TSecond> : IShape
        where TFirst : IShape, new()
        where TSecond : IShape, new()
    {
        public TFirst First { get; set; }
        public TSecond Second { get; set; }

        public void Put(int value) => (First, Second) = (Holding<TFirst>(value), Holding<TSecond>(value + 1));
        public string Observe() => $"{First.Observe()}|{Second.Observe()}";
    }

    public class Catalog
    {
        private Dictionary<char, string> _byInitial;

        public List<string> Names { get; set; } = [];

        public string Find(char initial)
        {
            _byInitial ??= Names.ToDictionary(name => name[0]);
            return _byInitial[initial];
        }

        public void Add(string name)
        {
            Names.Add(name);
            _byInitial = null;
        }
    }
}
