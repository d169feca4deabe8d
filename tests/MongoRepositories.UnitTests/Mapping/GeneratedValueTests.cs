using System.Collections.Concurrent;
using System.Collections.Immutable;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Bson.Serialization.Conventions;
using MongoDB.Bson.Serialization.Options;
using MongoDB.Bson.Serialization.Serializers;

namespace MongoRepositories.UnitTests.Mapping;

public class GeneratedValueTests
{
    private const int Rounds = 100;

    private static readonly Mapper[] Mappers =
    [
        Mapper.Default,
        new(MappingConventions.Default with { FieldNaming = NamingStyle.SnakeCase, WriteNulls = true, Enums = EnumStorage.Number }),
    ];

    private enum Small : byte { A, B }

    [Flags]
    private enum Wide : long { None = 0, A = 1, B = 2, Top = long.MinValue }

    private interface IFigure;

    [OneTimeSetUp]
    public void RegisterWithTheDriver()
    {
        ConventionRegistry.Register(
            nameof(Conventional),
            new ConventionPack
            {
                new CamelCaseElementNameConvention(),
                new EnumRepresentationConvention(BsonType.String, topLevelOnly: false),
                new IgnoreIfNullConvention(true),
            },
            type => type == typeof(Conventional));
        BsonClassMap.RegisterClassMap<Registered>(map =>
        {
            map.AutoMap();
            map.SetDiscriminator("reg");
            map.SetDiscriminatorIsRequired(true);
            map.MapIdMember(one => one.Key);
            map.MapMember(one => one.Name).SetElementName("n").SetOrder(1);
            map.MapMember(one => one.Count).SetSerializer(new Int32Serializer(BsonType.String)).SetIgnoreIfDefault(true);
            map.UnmapMember(one => one.Skipped);
        });
    }

    [CaseOf<Leaves>]
    [CaseOf<Containers>]
    [CaseOf<Keys>]
    [CaseOf<Tree>]
    [CaseOf<Figures>]
    public void What_is_written_reads_back_equal<T>()
    {
        for (var seed = 0; seed < Rounds; seed++)
        {
            var (value, map) = (new Generator(seed).Next<T>(), Mappers[seed % Mappers.Length]);

            Assert.That(Generator.Describe(map.Read<T>(map.Bytes(value))), Is.EqualTo(Generator.Describe(value)), $"Seed {seed}");
        }
    }

    [CaseOf<Leaves>]
    [CaseOf<Containers>]
    [CaseOf<Tree>]
    [CaseOf<Figures>]
    [CaseOf<Annotated>]
    [CaseOf<Registered>]
    [CaseOf<Conventional>]
    public void The_Driver_preset_writes_the_drivers_bytes_and_reads_what_the_driver_reads<T>()
    {
        for (var seed = 0; seed < Rounds; seed++)
        {
            var value = new Generator(seed).Next<T>();
            var (ours, theirs) = (Mapper.Driver.Bytes(value), value.ToBson());

            Assert.That(Mapper.Exact(Mapper.Driver.Write(value)), Is.EqualTo(Mapper.Exact(value.ToBsonDocument())), $"Seed {seed}");
            Assert.That(ours.AsSpan().SequenceEqual(theirs), $"Seed {seed}");
            Assert.That(
                Generator.Describe(Mapper.Driver.Read<T>(theirs)),
                Is.EqualTo(Generator.Describe(BsonSerializer.Deserialize<T>(theirs))),
                $"Seed {seed}");
        }
    }

    [CaseOf<IReadOnlySet<int>>]
    [CaseOf<ISet<int>>]
    [CaseOf<IList<int>>]
    [CaseOf<IImmutableList<int>>]
    [CaseOf<ImmutableArray<int>>]
    [CaseOf<ImmutableQueue<int>>]
    [CaseOf<ImmutableStack<int>>]
    [CaseOf<ConcurrentStack<int>>]
    public void The_Driver_preset_has_the_drivers_order_and_wrappers_in_rarer_collections<T>()
    {
        var box = Mapper.Default.Read<Box<T>>("{ v: [1, 2] }");

        Mapper.Driver.Stores(box, box.ToJson());
    }

    [Test]
    public void An_attribute_added_with_Map_keeps_the_class_maps_other_rules() => new Mapper(builder => builder
            .UseConventions(MappingConventions.Driver)
            .Map<Registered>(map => map.Annotate(one => one.Count, new BsonRepresentationAttribute(BsonType.Int64))))
        .Stores(new Registered(), "{ _t: 'reg', n: null, _id: NumberLong(0) }");

    private sealed record Leaves(
        string Id, bool Flag, char Letter, byte Tiny, short Little, int Whole, uint Unsigned, long Big, float Rough, double Real,
        decimal Money, ObjectId Other, DateTime At, DateTimeOffset Offset, DateOnly Day, TimeOnly Time, TimeSpan Span, Small Small,
        Wide Wide, int? MaybeInt, Small? MaybeEnum, DateTime? MaybeDate, byte[] Bytes, object Any);

    private sealed class Containers
    {
        public ObjectId Id { get; set; }
        public List<string> Texts { get; set; }
        public float[][] Jagged { get; set; }
        public IReadOnlyList<Small?> Enums { get; set; }
        public IEnumerable<decimal> Sums { get; set; }
        public HashSet<long> Set { get; set; }
        public Queue<TimeSpan> Queue { get; set; }
        public Stack<int> Stack { get; set; }
        public Dictionary<string, List<Leaves>> ByName { get; set; }
        public IDictionary<string, object> Bag { get; set; }
        public KeyValuePair<string, Small> Pair { get; set; }
    }

    private sealed record Keys(
        Guid Id, Dictionary<Guid, Guid?> A, Dictionary<long, int> B, IReadOnlyDictionary<Wide, Small> C, Dictionary<ObjectId, string> D);

    private sealed record Tree(int Id, Tree? Left, List<Tree> Rest, Spot Spot);

    private record struct Spot(double X, double Y);

    private sealed record Figures(Figure One, List<Figure> Many, IFigure Any, Dictionary<string, Round> Rounds, Root Rooted);

    private abstract record Figure(string Id) : IFigure;

    private record Round(string Id, int Radius) : Figure(Id);

    private sealed record Ring(string Id, int Radius, int Hole) : Round(Id, Radius);

    [BsonDiscriminator(RootClass = true)]
    private record Root(int A);

    [BsonDiscriminator("leaf")]
    private sealed record Twig(int A, string B) : Root(A);

    private sealed class Annotated
    {
        [BsonElement("t", Order = 2)] public string Title { get; set; }
        [BsonId, BsonGuidRepresentation(GuidRepresentation.CSharpLegacy)] public Guid Key { get; set; }
        [BsonElement(Order = 1), BsonIgnoreIfNull] public string First { get; set; }
        [BsonIgnore] public int Ignored { get; set; }
        [BsonIgnoreIfDefault] public int Count { get; set; }
        [BsonRepresentation(BsonType.String)] public List<Small> Names { get; set; }
        [BsonRepresentation(BsonType.String)] public Guid? Text { get; set; }
        [BsonRepresentation(BsonType.DateTime)] public DateTimeOffset At { get; set; }
        [BsonDictionaryOptions(DictionaryRepresentation.ArrayOfArrays)] public Dictionary<int, Spot> Spots { get; set; }
        public bool Shown { get; set; }

        public bool ShouldSerializeShown() => Shown;
    }

    private sealed class Registered
    {
        public long Key { get; set; }
        public int Count { get; set; }
        public string Name { get; set; }
        public string Skipped { get; set; }
    }

    private sealed record Conventional(int Id, string FullName, Small Kind, Small? Maybe, List<Small> Kinds, Spot Spot);
}
