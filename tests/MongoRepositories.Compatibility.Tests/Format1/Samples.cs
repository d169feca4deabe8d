using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Compatibility.Tests;

/// <summary>The values that release 0.1.0 was given to store.</summary>
internal static class Samples
{
    private const string Hex = "0123456789abcdef01234567";

    private static readonly Guid Uuid = new("00112233-4455-6677-8899-aabbccddeeff");
    private static readonly DateTime Time = new(2031, 5, 2, 3, 4, 5, 6, DateTimeKind.Utc);

    public interface IVisitor
    {
        void Visit<T>(params T[] entities)
            where T : class;
    }

    public static IMongoTemplate Template(IMongoDatabase database, MappingConventions conventions)
    {
        var services = new ServiceCollection().AddSingleton<TimeProvider>(new FakeTimeProvider(Time)).BuildServiceProvider();
        return new MongoRepositoryFactory(database, mongo => NameCollections(mongo.UseConventions(conventions)), services).Template;
    }

    /// <summary>Each collection with its entities as they load.</summary>
    public static void Accept(IVisitor visitor)
    {
        Payment[] payments = [new(1, 1m), new CardPayment(2, 2.50m, "Visa"), new Transfer(3, 3m, "PT50")];
        visitor.Visit([.. Enumerable.Range(1, 3).Select(ScalarsOf)]);
        visitor.Visit(Containers());
        visitor.Visit(payments);
        visitor.Visit(new Invoice(1, payments[1], [payments[2], payments[0]], payments[2]));
        visitor.Visit(new Keyed<string>(Hex.ToUpperInvariant()), new("plain"), new(Hex));
        visitor.Visit(new Keyed<Guid>(Uuid));
        visitor.Visit(new Keyed<ObjectId>(new(Hex)));
        visitor.Visit(new Keyed<long>(7));
        visitor.Visit(new Keyed<Phase>(Phase.InUse));
        visitor.Visit(new Keyed<Place>(new("Leeds", 2)));
        visitor.Visit(new Versioned(1, 1));
        visitor.Visit(new NullablyVersioned(1, 0));
        visitor.Visit(new Audited(1, Time, Time));
    }

    private static void NameCollections(MongoRepositoriesBuilder mongo) => mongo
        .Map<Keyed<string>>(map => map.ToCollection("textIds"))
        .Map<Keyed<Guid>>(map => map.ToCollection("guidIds"))
        .Map<Keyed<ObjectId>>(map => map.ToCollection("objectIds"))
        .Map<Keyed<long>>(map => map.ToCollection("longIds"))
        .Map<Keyed<Phase>>(map => map.ToCollection("enumIds"))
        .Map<Keyed<Place>>(map => map.ToCollection("compositeIds"));

    private static Scalars ScalarsOf(int n) => new(
        n, $"tëxt 😀 {n}", n > 1, (byte)(200 + n), (sbyte)-n, (short)-n, (ushort)(65000 + n), -n, int.MaxValue - (uint)n,
        long.MinValue + n, (ulong)n, 0.1f * n, n == 1 ? double.NaN : 0.1 * n, 130.00m * n, (char)('a' + n), (Phase)(n - 1), (Access)n,
        new($"{n}0112233-4455-6677-8899-aabbccddeeff"), new($"{n}{Hex[1..]}"), [1, 2, (byte)n], new($"https://example.org/{n}"),
        Time.AddYears(-40 * n), Time.AddDays(n), new(2031, 5, n), TimeSpan.FromSeconds(45 * n), new(n, 1), n == 2 ? null : n,
        n == 1 ? null : Hex, new($"City {n}", n), new(2031, 5, 2, 9, 0, 0, TimeSpan.FromHours(n)));

    private static Containers Containers() => new()
    {
        Id = 1,
        Array = ["a", null],
        List = [new("Lisbon", 1)],
        Nested = [[1, 2], []],
        Set = [Phase.InUse],
        Queue = new([1, 2]),
        Stack = new([1, 2]),
        ImmutableStack = [1, 2],
        ImmutableArray = [1, 2],
        Tuple = (1, Phase.InUse),
        Pair = new("a", 1),
        Extent = new(3, 4),
        ByText = new() { ["Key"] = "value", ["None"] = null },
        ByNumber = new() { [-5] = 1 },
        ByEnum = new() { [Phase.InUse] = 1 },
        ByGuid = new() { [Uuid] = 1 },
        ByObjectId = new() { [new(Hex)] = 1 },
        ByDay = new() { [new(2031, 5, 2)] = 1 },
        Raw = BsonDocument.Parse("{ Any: [1, { $numberLong: '2' }] }"),
        Anything = ["text", 1, 2L, 0.5, true, Time, null],
        Location = new(-9.14, 38.72),
    };
}
