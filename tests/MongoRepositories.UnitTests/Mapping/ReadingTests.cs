using MongoDB.Bson;

namespace MongoRepositories.UnitTests.Mapping;

/// <summary>Reading is tolerant where nothing can be lost or misread, and loud elsewhere.</summary>
public class ReadingTests
{
    private static readonly Mapper Map = Mapper.Default;

    private enum Phase { Cold, Firing }

    [CaseOf<int>("NumberLong(5)", "5")]
    [CaseOf<int>("5.0", "5")]
    [CaseOf<int>("NumberDecimal('5.00')", "5")]
    [CaseOf<long>("5", "NumberLong(5)")]
    [CaseOf<long>("NumberDecimal('5E+3')", "NumberLong(5000)")]
    [CaseOf<byte>("255.0", "255")]
    [CaseOf<double>("5", "5.0")]
    [CaseOf<double>("NumberLong(9007199254740992)", "9007199254740992.0")]
    [CaseOf<double>("NumberDecimal('0.1')", "0.1")]
    [CaseOf<double>("NumberDecimal('Infinity')", "Infinity")]
    [CaseOf<float>("3", "3.0")]
    [CaseOf<float>("0.1", "0.10000000149011612")]
    [CaseOf<float>("0.123456789012", "0.12345679104328156")]
    [CaseOf<decimal>("NumberDecimal('0.6666666666666666666666666666666667')", "NumberDecimal('0.6666666666666666666666666667')")]
    [CaseOf<decimal>("0.1", "NumberDecimal('0.1')")]
    [CaseOf<decimal>("NumberLong(7)", "NumberDecimal('7')")]
    [CaseOf<Phase>("'FIRING'", "'Firing'")]
    [CaseOf<Phase>("1", "'Firing'")]
    [CaseOf<Phase>("1.0", "'Firing'")]
    [CaseOf<TimeSpan>("'1.00:00:01.5000000'", "NumberLong(864015000000)")]
    [CaseOf<TimeSpan>("'-00:00:01'", "NumberLong(-10000000)")]
    [CaseOf<TimeOnly>("5", "NumberLong(5)")]
    [CaseOf<DateOnly>("'2031-05-02'", "ISODate('2031-05-02T00:00:00Z')")]
    [CaseOf<DateTimeOffset>("[NumberLong('621356004000000000'), 60]", "ISODate('1970-01-01T00:00:00Z')")]
    [CaseOf<DateTimeOffset>("{ DateTime: ISODate('1970-01-01T00:00:00Z'), Ticks: NumberLong('621356004000000000'), Offset: 60 }",
        "ISODate('1970-01-01T00:00:00Z')")]
    [CaseOf<DateTimeOffset>("'2031-05-02T09:00:00+02:00'", "ISODate('2031-05-02T07:00:00Z')")]
    [CaseOf<DateTimeOffset>("'2031-05-02T09:00:00'", "ISODate('2031-05-02T09:00:00Z')")]
    [CaseOf<int?[]>("[null, undefined]", "[null, null]")]
    public void Another_form_of_the_same_value_is_read<T>(string stored, string usual) =>
        Map.Stores(Map.Read<Box<T>>($"{{ v: {stored} }}"), $"{{ v: {usual} }}");

    [CaseOf<int>("2.5")]
    [CaseOf<int>("NaN")]
    [CaseOf<int>("NumberLong(2147483648)")]
    [CaseOf<int>("NumberDecimal('1.000000000000000000000000000000001')")]
    [CaseOf<int>("'2'")]
    [CaseOf<int>("true")]
    [CaseOf<int>("null")]
    [CaseOf<uint>("-1")]
    [CaseOf<long>("9223372036854775808.0")]
    [CaseOf<double>("NumberLong(9007199254740993)")]
    [CaseOf<double>("NumberDecimal('0.12345678901234567890123')")]
    [CaseOf<float>("1e300")]
    [CaseOf<float>("16777217")]
    [CaseOf<float>("'1'")]
    [CaseOf<decimal>("1e-30")]
    [CaseOf<decimal>("NumberDecimal('1E+40')")]
    [CaseOf<decimal>("NumberDecimal('NaN')")]
    [CaseOf<decimal>("'7.25'")]
    [CaseOf<bool>("1")]
    [CaseOf<string>("5")]
    [CaseOf<string>("ObjectId('0123456789abcdef01234567')")]
    [CaseOf<byte[]>("'abcd'")]
    [CaseOf<Phase>("'Molten'")]
    [CaseOf<Phase>("'Cold, Firing'")]
    [CaseOf<Phase>("''")]
    [CaseOf<Guid>("BinData(3, 'ABEiM0RVZneImaq7zN3u/w==')")]
    [CaseOf<DateTime>("'2031-05-02'")]
    [CaseOf<DateTime>("NumberLong(5)")]
    [CaseOf<DateTime>("{ $date: { $numberLong: '999999999999999999' } }")]
    [CaseOf<DateOnly>("ISODate('2031-05-01T15:00:00Z')")]
    [CaseOf<DateOnly>("NumberLong(0)")]
    [CaseOf<TimeSpan>("1.5")]
    [CaseOf<TimeSpan>("'90'")]
    [CaseOf<TimeOnly>("-1")]
    [CaseOf<List<int>>("1")]
    [CaseOf<Person>("[]")]
    [CaseOf<BsonDocument>("5")]
    public void A_value_that_would_change_is_an_error_that_names_the_document_and_the_element<T>(string stored) =>
        Assert.That(Map.ReadError<Box<T>>($"{{ _id: 7, v: {stored} }}"), Does.Contain("_id 7").And.Contain("element 'v'"));

    [Test]
    public void Unknown_elements_of_every_type_are_skipped_and_order_does_not_matter() => Assert.That(
        Map.Read<Person>("""
            { a: /x/i, lastName: 'L', b: { c: [1] }, d: BinData(0, 'AQID'), e: Timestamp(1, 2), f: MaxKey, g: NumberDecimal('1'),
              h: { $code: 'x', $scope: { y: 1 } }, i: { $symbol: 's' }, __v: 0, _class: 'org.sample.Other', '': 1, _id: 1 }
            """),
        Is.EqualTo(new Person(1, "L")));

    [TestCase(NamingStyle.CamelCase, "LastName", "NamingStyle.PascalCase")]
    [TestCase(NamingStyle.CamelCase, "LastName", "MappingConventions.Driver")]
    [TestCase(NamingStyle.CamelCase, "last_name", "NamingStyle.SnakeCase")]
    [TestCase(NamingStyle.CamelCase, "lastname", "To read it, name it with [Field]")]
    [TestCase(NamingStyle.SnakeCase, "lastName", "NamingStyle.CamelCase")]
    [TestCase(NamingStyle.SnakeCase, "LastName", "NamingStyle.PascalCase")]
    [TestCase(NamingStyle.PascalCase, "last_name", "NamingStyle.SnakeCase")]
    public void An_element_in_another_naming_style_is_an_error_that_names_the_cure(NamingStyle style, string element, string cure) =>
        Assert.That(
            new Mapper(MappingConventions.Default with { FieldNaming = style }).ReadError<Person>($"{{ _id: 1, {element}: 'x', z: 1 }}"),
            Does.Contain($"'{element}'").And.Contain(cure).And.Not.Contain("'z'"));

    [Test]
    public void A_near_miss_beside_the_mapped_element_is_skipped() =>
        Assert.That(Map.Read<Person>("{ _id: 1, id: 9, LastName: 'old', lastName: null }"), Is.EqualTo(new Person(1, null)));

    [Test]
    public void An_embedded_id_without_its_underscore_is_an_error() =>
        Assert.That(Map.ReadError<Box<Person>>("{ v: { id: 1, lastName: 'x' } }"), Does.Contain("at element 'v':").And.Contain("'id'"));

    [Test]
    public void An_error_has_the_path_and_both_types_but_no_value()
    {
        var message = Map.ReadError<Box<Person[]>>("{ v: [{ _id: 1 }, { _id: 'hunter2' }], _id: 'k' }");

        Assert.That(message, Does.Contain("\"k\"").And.Contain("'v.1._id'").And.Contain("String").And.Contain("int"));
        Assert.That(message, Does.Not.Contain("hunter2"));
    }

    [Test]
    public void What_a_constructor_throws_stays_in_the_inner_exception()
    {
        var error = Assert.Throws<MappingException>(() => Map.Read<Box<Strict>>("{ v: { word: 'hunter2', other: 1 } }"));

        Assert.That(error.Message, Does.Contain("at element 'v':").And.Not.Contain("hunter2"));
        Assert.That(error.InnerException, Is.TypeOf<ArgumentException>());
    }

    [Test]
    public void A_damaged_document_either_loads_or_is_a_MappingException()
    {
        var random = new Random(5);
        var whole = Map.Bytes(new Box<Dictionary<string, Person[]>>(new() { ["k"] = [new(1, "ü"), new(2, "b")] }));
        var refused = 0;
        for (var round = 0; round < 500; round++)
        {
            byte[] damaged = [.. whole];
            damaged[random.Next(4, damaged.Length - 1)] = (byte)random.Next(256);
            try
            {
                Map.Read<Box<Dictionary<string, Person[]>>>(damaged);
            }
            catch (MappingException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.GreaterThan(100));
    }

    private sealed record Person(int Id, string? LastName);

    private sealed record Strict(string Word)
    {
        public string Word { get; } = Word.Length < 3 ? Word : throw new ArgumentException(Word);
    }
}
