using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Bson.Serialization.Options;
using MongoDB.Bson.Serialization.Serializers;

namespace MongoRepositories.UnitTests.Mapping;

public class DriverAttributeTests
{
    private const string Hex = "0123456789abcdef01234567";

    private static readonly Mapper Map = Mapper.Default;

    [Test]
    public void Names_order_and_omissions_are_honoured() => Map.Stores(
        new Named { Key = "k", Last = 1, First = 2, Ignored = 3 }, "{ _id: 'k', f: 2, last: 1, written: null }");

    [Test]
    public void Representations_are_honoured_on_values_nullables_and_items() => Map.Stores(
        new Represented
        {
            Id = Hex,
            Refs = [Hex],
            Price = 1.5m,
            Day = DayOfWeek.Monday,
            Legacy = Guid.Parse("00112233-4455-6677-8899-aabbccddeeff"),
            Span = TimeSpan.FromMinutes(1),
            Text = new DateTime(2031, 5, 2, 1, 0, 0),
            Pairs = new() { [1] = DayOfWeek.Monday },
            Custom = 4,
        },
        $$"""
        { _id: ObjectId('{{Hex}}'), refs: [ObjectId('{{Hex}}')], price: '1.5', day: 1, legacy: BinData(3, 'd2ZVRDMiEQD/7t3Mu6qZiA=='),
          span: 60, text: '2031-05-02T01:00:00Z', pairs: [{ k: 1, v: 'Monday' }], custom: NumberLong(4) }
        """);

    [Test]
    public void Text_that_is_no_ObjectId_cannot_be_stored_as_one() =>
        Assert.That(Map.WriteError(new Represented { Id = "x" }), Does.Contain("24 hex digits"));

    [Test]
    public void A_decimal_that_allows_truncation_is_rounded() =>
        Assert.That(Map.Read<Rounded>("{ sum: NumberDecimal('1.000000000000000000000000000000001') }").Sum, Is.EqualTo(1m));

    [Test]
    public void Date_options_are_honoured()
    {
        var at = new DateTimeOffset(2031, 5, 2, 9, 0, 0, TimeSpan.FromHours(2));
        var dates = new Dates { Local = at.LocalDateTime, Day = new(2031, 5, 2, 0, 0, 0, DateTimeKind.Local), WithOffset = at };

        var read = Map.Read<Dates>(Map.Bytes(dates));

        Assert.That((read.Local, read.Local.Kind, read.Day), Is.EqualTo((dates.Local, DateTimeKind.Local, dates.Day)));
        Assert.That(read.WithOffset.EqualsExact(at));
    }

    [Test]
    public void A_required_element_must_be_there_so_its_null_is_written()
    {
        Assert.That(Map.ReadError<Demanding>("{}"), Does.Contain("'name' is missing"));
        Assert.That(Map.Stores(new Demanding(), "{ name: null, country: null, count: NumberLong(0) }").Country, Is.Null);
    }

    [Test]
    public void A_default_value_fills_a_missing_element() =>
        Map.Stores(Map.Read<Demanding>("{ name: 'a' }"), "{ name: 'a', country: 'NO', count: NumberLong(5) }");

    [Test]
    public void The_drivers_constructor_attribute_names_its_arguments() => Map.Stores(new Built(4), "{ size: 4 }");

    [Test]
    public void Extra_elements_go_back_as_they_came([Values] bool driverPreset)
    {
        const string Stored = """
            { _id: 1, a: NumberLong(1), b: { c: [1, { d: null }], e: NumberDecimal('1.50') }, g: BinData(4, 'ABEiM0RVZneImaq7zN3u/w=='),
              h: ISODate('2031-05-02T00:00:00Z'), i: /x/i, _class: 'org.sample.Kite' }
            """;
        var map = driverPreset ? Mapper.Driver : Map;

        map.Stores(map.Read<Open<BsonDocument>>(Stored), Stored);
        map.Stores(map.Read<Open<Dictionary<string, object>>>(Stored), Stored);
    }

    [Test]
    public void An_extra_element_cannot_shadow_a_member() =>
        Assert.That(Map.WriteError(new Open<BsonDocument> { Rest = new("_id", 2) }), Does.Contain("mapped element"));

    private sealed class Named
    {
        public int Last { get; set; }
        [BsonElement("f", Order = 1)] public int First { get; set; }
        [BsonId] public string Key { get; set; }
        [BsonIgnore] public int Ignored { get; set; }
        [BsonIgnoreIfDefault] public int Zero { get; set; }
        [BsonIgnoreIfNull(false)] public string Written { get; set; }
    }

    private sealed class Represented
    {
        [BsonRepresentation(BsonType.ObjectId)] public string Id { get; set; }
        [BsonRepresentation(BsonType.ObjectId)] public List<string> Refs { get; set; }
        [BsonRepresentation(BsonType.String)] public decimal Price { get; set; }
        [BsonRepresentation(BsonType.Int32)] public DayOfWeek? Day { get; set; }
        [BsonGuidRepresentation(GuidRepresentation.JavaLegacy)] public Guid? Legacy { get; set; }
        [BsonTimeSpanOptions(BsonType.Int32, TimeSpanUnits.Seconds)] public TimeSpan Span { get; set; }
        [BsonRepresentation(BsonType.String)] public DateTime? Text { get; set; }
        [BsonDictionaryOptions(DictionaryRepresentation.ArrayOfDocuments)] public Dictionary<int, DayOfWeek> Pairs { get; set; }
        [BsonSerializer(typeof(Wide))] public int Custom { get; set; }
    }

    private sealed class Wide : SerializerBase<int>
    {
        public override int Deserialize(
            BsonDeserializationContext context, BsonDeserializationArgs args) =>
            (int)context.Reader.ReadInt64();

        public override void Serialize(
            BsonSerializationContext context, BsonSerializationArgs args, int value) =>
            context.Writer.WriteInt64(value);
    }

    private sealed record Rounded([property: BsonRepresentation(BsonType.Decimal128, AllowTruncation = true)] decimal Sum);

    private sealed class Dates
    {
        [BsonDateTimeOptions(Kind = DateTimeKind.Local)] public DateTime Local { get; set; }
        [BsonDateTimeOptions(DateOnly = true)] public DateTime Day { get; set; }
        [BsonRepresentation(BsonType.Document)] public DateTimeOffset WithOffset { get; set; }
    }

    private sealed class Demanding
    {
        [BsonRequired] public string Name { get; set; }
        [BsonDefaultValue("NO")] public string Country { get; set; }
        [BsonDefaultValue(5)] public long Count { get; set; }
    }

    [method: BsonConstructor(nameof(Size))]
    private sealed class Built(int given)
    {
        public int Size { get; } = given;
    }

    private sealed class Open<T>
    {
        public int Id { get; set; }
        [BsonExtraElements] public T Rest { get; set; }
    }
}
