using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Derived.Generated;

/// <summary>Seeded values from small pools, so that conditions often match, and parcels made of them.</summary>
public sealed class Samples(int seed)
{
    private static readonly string[] Fragments =
    [
        "a", "a", "A", "b", "B", "ab", ".", ".*", "*", "$", "^", "\\", "\\E", "\\Q", "(", "[", "{2}", "+", "?", "|", "/", "#", " ",
        "\n", "\n", "\r", "\0", "é", "É", "ж", "Ж", "中", "😀", "$name", "0",
    ];

    private readonly Random _random = new(seed);
    private readonly List<string> _texts = [""];

    public int Next(int bound) => _random.Next(bound);

    public bool OneIn(int count) => Next(count) == 0;

    public T Pick<T>(IReadOnlyList<T> items) => items[Next(items.Count)];

    public List<T> Several<T>(Func<T> make) => [.. Enumerable.Range(0, Next(4)).Select(_ => make())];

    /// <summary>New text, or text that was given before, perhaps in another case or with a newline after it.</summary>
    public string Text()
    {
        if (_texts.Count < 16)
        {
            _texts.Add(string.Concat(Several(() => Pick(Fragments))) + Pick(Fragments));
        }

        var text = Pick(_texts);
        return Next(10) switch { 0 => text.ToUpperInvariant(), 1 => text + "\n", 2 => Pick(Fragments), _ => text };
    }

    /// <summary>A part of some text, which never splits a surrogate pair.</summary>
    public string Part()
    {
        var runes = Text().EnumerateRunes().ToList();
        return string.Concat(runes.Skip(Next(2)).SkipLast(Next(2)));
    }

    public object Value(Type type) => type switch
    {
        _ when type == typeof(string) => Text(),
        _ when type == typeof(int) => Next(8) - 2,
        _ when type == typeof(long) => (Next(8) - 2) * 3_000_000_000L,
        _ when type == typeof(decimal) => Pick([-1.5m, 0m, 7.25m, 7.3m, 9m, 40m, 130.00m]),
        _ when type == typeof(DateTime) => DateTime.UnixEpoch.AddDays((Next(6) - 2) * 9000).AddMilliseconds(Next(2)),
        _ when type == typeof(bool) => OneIn(2),
        _ => Pick(Enum.GetValues<Colour>()),
    };

    public Parcel Parcel(int id) => new(
        id, Maybe<string>(), Maybe<string>(), (int)Value(typeof(int)), Maybe<long?>(), Maybe<decimal?>(), Maybe<DateTime?>(),
        Maybe<bool?>(), Maybe<Colour?>(), MaybeList(Maybe<string>), MaybeList(() => (int)Value(typeof(int))),
        OneIn(5) ? null : Place(), MaybeList(Place));

    /// <summary>The stored form, written without the library. A null is stored or left out, by chance.</summary>
    public BsonDocument Stored(Parcel parcel) => Document(
        ("_id", parcel.Id), ("name", parcel.Name), ("ref", parcel.Reference), ("rank", parcel.Rank), ("grams", parcel.Grams),
        ("price", parcel.Price), ("due", parcel.Due), ("fragile", parcel.Fragile), ("colour", parcel.Colour?.ToString()),
        ("tags", parcel.Tags), ("sizes", parcel.Sizes), ("origin", Stored(parcel.Origin)), ("stops", parcel.Stops?.ConvertAll(Stored)));

    private BsonDocument Stored(Place place) => place is null ? null : Document(
        ("city", place.City), ("floor", place.Floor), ("region", place.Region is null ? null : Document(("code", place.Region.Code))),
        ("docks", place.Docks));

    private BsonDocument Document(params (string Name, object Value)[] elements) => new(elements
        .Where(element => element.Value is not null || OneIn(2))
        .Select(element => new BsonElement(element.Name, BsonTypeMapper.MapToBsonValue(element.Value))));

    private Place Place() => new(Maybe<string>(), Maybe<int?>(), OneIn(4) ? null : new(Maybe<string>()), MaybeList(Text));

    private T Maybe<T>() => OneIn(5) ? default : (T)Value(Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T));

    private List<T> MaybeList<T>(Func<T> make) => OneIn(5) ? null : Several(make);
}
