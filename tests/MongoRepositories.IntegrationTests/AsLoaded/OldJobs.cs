using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.AsLoaded;

/// <summary>Makes documents that all load, with elements left out and with values in each form that is read.</summary>
internal static class OldJobs
{
    private static readonly string[] Numbers = ["0", "1", "2", "3", "2.0", "NumberLong(1)"];
    private static readonly string[] States = ["0", "1", "2", "'New'", "'Running'", "'OnHold'", "'RUNNING'", "'onHold'", "'new'", "'1'"];
    private static readonly string[] Floats = ["0", "2.1", "2.0999999046325684", "2.2", "NumberDecimal('2.1')", "3"];
    private static readonly string[] Fractions = ["0", "0.1", "0.3", "NumberDecimal('0.1')", "NumberDecimal('0.30')", "1"];

    public static BsonDocument Next(Random random, int id)
    {
        string One(params string[] values) => values[random.Next(values.Length)];
        string Some(params (string Name, string Value)[] elements) =>
            $"{{ {string.Join(", ", elements.Where(_ => random.Next(5) > 1).Select(one => $"{one.Name}: {one.Value}"))} }}";
        string List(Func<string> item) => $"[{string.Join(", ", Enumerable.Range(0, random.Next(3)).Select(_ => item()))}]";
        string Place() => Some(("zip", One(Numbers)), ("floor", One(Numbers)));
        string Texts() => One("null", List(() => One("'a'", "'b'")), List(() => One("'a'", "'b'")));

        var instant = new DateTimeOffset(2020, 1, random.Next(1, 4), 0, 0, 0, TimeSpan.Zero);
        var date = new BsonDateTime(instant.UtcDateTime).ToJson();
        var withOffset = $"{{ DateTime: {date}, Ticks: NumberLong({instant.AddHours(2).Ticks}), Offset: 120 }}";
        const string Key = "00112233-4455-6677-8899-aabbccddeeff";
        return BsonDocument.Parse(Some(
            ("archived", One("true", "false")),
            ("active", One("true", "false")),
            ("tries", One(Numbers)),
            ("priority", One(Numbers)),
            ("prio", One(Numbers)),
            ("level", One(Numbers)),
            ("limit", One("null", One(Numbers))),
            ("quota", One("null", One(Numbers))),
            ("title", One("null", "''", "'ab'", "'b'")),
            ("queue", One("null", "''", "'ab'", "'b'", "'AB'")),
            ("notes", Texts()),
            ("tags", Texts()),
            ("home", One("null", Place(), Place())),
            ("site", One("null", Place(), Place())),
            ("state", One(States)),
            ("stage", One(States)),
            ("rights", One("0", "3", "1", "'Read, Write'", "'READ,WRITE'", "'write'", "'None'")),
            ("past", List(() => One(States))),
            ("lines", List(() => Some(("qty", One(Numbers)), ("state", One(States)), ("share", One(Floats))))),
            ("rooms", Some(("a", Place()))),
            ("ratio", One(Floats)),
            ("price", One(Fractions)),
            ("weight", One(Fractions)),
            ("at", One(date, withOffset)),
            ("day", One(date, $"'2020-01-0{instant.Day}'")),
            ("took", One("'00:01:00'", "NumberLong(600000000)", "0", "'00:00:00'")),
            ("key", $"'{Key}'"),
            ("tool", Some(("size", One(Numbers)), ("speed", One(Numbers)), ("_class", "'Drill'"))))).Add("_id", id);
    }
}
