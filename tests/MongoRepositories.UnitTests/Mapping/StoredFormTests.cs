using MongoDB.Bson;

namespace MongoRepositories.UnitTests.Mapping;

/// <summary>Format version 1. Users' collections are in this form, so none of these documents may ever change.</summary>
public class StoredFormTests
{
    private const string Hex = "0123456789abcdef01234567";
    private const string Uuid = "00112233-4455-6677-8899-aabbccddeeff";
    private const string UuidJson = "{ $binary: { base64: 'ABEiM0RVZneImaq7zN3u/w==', subType: '04' } }";

    private enum Phase { Cold, InUse }

    [Flags]
    private enum Access { None = 0, Read = 1, Write = 2 }

    private static IEnumerable<TestCaseData> Values =>
    [
        Case("text", "'text'"),
        Case(true, "true"),
        Case((byte)200, "200"),
        Case((sbyte)-2, "-2"),
        Case((short)-3, "-3"),
        Case((ushort)65535, "65535"),
        Case(7, "7"),
        Case(uint.MaxValue, "NumberLong(4294967295)"),
        Case(7L, "NumberLong(7)"),
        Case(7UL, "NumberLong(7)"),
        Case(0.5f, "0.5"),
        Case(2.0, "2.0"),
        Case(130.00m, "NumberDecimal('130.00')"),
        Case('a', "97"),
        Case(Phase.InUse, "'InUse'"),
        Case((Phase)(-9), "'-9'"),
        Case(Access.Read | Access.Write, "'Read, Write'"),
        Case(Guid.Parse(Uuid), UuidJson),
        Case(ObjectId.Parse(Hex), $"ObjectId('{Hex}')"),
        Case(Hex, $"'{Hex}'"),
        Case(new byte[] { 1, 2, 3 }, "BinData(0, 'AQID')"),
        Case(new Uri("https://example.org/a"), "'https://example.org/a'"),
        Case(new DateTime(2031, 5, 2, 3, 4, 5, 6, DateTimeKind.Utc), "ISODate('2031-05-02T03:04:05.006Z')"),
        Case(new DateTime(2031, 5, 2, 0, 0, 0, DateTimeKind.Unspecified), "ISODate('2031-05-02T00:00:00Z')"),
        Case(new DateTimeOffset(2031, 5, 2, 9, 0, 0, TimeSpan.FromHours(2)), "ISODate('2031-05-02T07:00:00Z')"),
        Case(new DateOnly(2031, 5, 2), "ISODate('2031-05-02T00:00:00Z')"),
        Case(TimeSpan.FromSeconds(90), "NumberLong(900000000)"),
        Case(new TimeOnly(0, 1), "NumberLong(600000000)"),
        Case<int?>(4, "4"),
        Case(new[] { "a", null }, "['a', null]"),
        Case((1, Phase.Cold), "[1, 'Cold']"),
        Case(KeyValuePair.Create("a", Phase.Cold), "{ k: 'a', v: 'Cold' }"),
        Case(new Dictionary<string, int> { ["Key"] = 1 }, "{ Key: 1 }"),
        Case(new Dictionary<int, int> { [-5] = 1 }, "{ '-5': 1 }"),
        Case(new Dictionary<Phase, int> { [Phase.InUse] = 1 }, "{ InUse: 1 }"),
        Case(new Dictionary<Guid, int> { [Guid.Parse(Uuid)] = 1 }, $"{{ '{Uuid}': 1 }}"),
        Case(new Dictionary<DateOnly, int> { [new(2031, 5, 2)] = 1 }, "{ '2031-05-02': 1 }"),
        Case(new Dictionary<decimal, int> { [1.5m] = 1 }, "{ '1.5': 1 }"),
        Case(new Dictionary<string, object> { ["g"] = Guid.Parse(Uuid) }, $"{{ g: {UuidJson} }}"),
    ];

    [TestCaseSource(nameof(Values))]
    public void A_value_has_its_documented_form(Action check) => check();

    [Test]
    public void Names_are_camel_case_the_id_comes_first_and_nulls_are_left_out()
    {
        Mapper.Default.Stores(new SavingsAccount("Ada", "u", null, "a"), "{ _id: 'a', firstName: 'Ada', url: 'u' }");

        Assert.That(Mapper.Default.Template.GetCollectionName<SavingsAccount>(), Is.EqualTo("savingsAccount"));
    }

    [TestCase(Hex, $"ObjectId('{Hex}')")]
    [TestCase("0123456789ABCDEF01234567", "'0123456789ABCDEF01234567'")]
    [TestCase("twelve chars", "'twelve chars'")]
    public void A_string_id_is_an_ObjectId_only_if_it_would_read_back_the_same(string id, string stored) =>
        Assert.That(Mapper.Default.Stores(new Box<Keyed>(new(id)), $"{{ v: {{ _id: {stored} }} }}").V.Id, Is.EqualTo(id));

    [Test]
    public void A_named_Id_is_no_id_and_a_marked_member_is() =>
        Mapper.Default.Stores(new Marked(1, 2), "{ _id: 2, id: 1 }");

    [Test]
    public void The_marker_comes_last_on_subtypes_and_on_aliased_classes() => Mapper.Default.Stores(
        new Box<Shape[]>([new Shape(1), new Circle(1, 2), new Square(3)]),
        "{ v: [{ x: 1 }, { x: 1, r: 2, _class: 'Circle' }, { x: 3, _class: 'sq' }] }");

    [Test]
    public void A_local_time_is_stored_as_its_instant_and_every_date_reads_as_UTC()
    {
        var instant = new DateTime(2031, 5, 2, 0, 0, 0, DateTimeKind.Utc);

        var read = Mapper.Default.Stores(new Box<DateTime>(instant.ToLocalTime()), "{ v: ISODate('2031-05-02T00:00:00Z') }").V;

        Assert.That((read, read.Kind), Is.EqualTo((instant, DateTimeKind.Utc)));
    }

    [Test, SetCulture("sv-SE")]
    public void A_culture_with_its_own_minus_sign_and_comma_changes_nothing()
    {
        foreach (var value in Values)
        {
            ((Action)value.Arguments[0])();
        }
    }

    private static TestCaseData Case<T>(T value, string stored) => new TestCaseData(() =>
    {
        Assert.That(Mapper.Default.Stores(new Box<T>(value), $"{{ v: {stored} }}").V, Is.EqualTo(value));
    }).SetArgDisplayNames($"{typeof(T).Name} as {stored}");

    private sealed record SavingsAccount(string FirstName, string URL, string? Note, string Id);

    private sealed record Keyed(string Id);

    private sealed record Marked([Field("id")] int Id, [Id] int Key);

    private record Shape(int X);

    private sealed record Circle(int X, int R) : Shape(X);

    [TypeAlias("sq")]
    private sealed record Square(int X) : Shape(X);
}
