using MongoDB.Bson;

namespace MongoRepositories.UnitTests.Differential;

/// <summary>Makes the documents of parcels from a seed: in any order, with elements missing or unknown, and damaged.</summary>
internal sealed class Documents(int seed)
{
    private static readonly string[] Texts = ["", "a", "İıi", "日本語", "😀", "\uFFFD", "nul\0inside", new('x', 130)];

    private static readonly BsonValue[] OfEveryType =
    [
        BsonNull.Value, BsonUndefined.Value, BsonMinKey.Value, BsonMaxKey.Value, true, 7, 7L, 7.0, 7.5, double.NaN, 1e19, int.MaxValue + 1L,
        (1L << 53) + 1, "7", new BsonDateTime(7), new BsonDateTime(long.MaxValue), new BsonTimestamp(7), ObjectId.Empty, new byte[] { 7 },
        new BsonRegularExpression("7", "i"), new BsonJavaScript("7"), new BsonJavaScriptWithScope("7", new("x", 7)),
        BsonSymbol.Create("7"), new BsonArray { 7 }, new BsonArray(), new BsonDocument("x", 7), new BsonDocument(),
    ];

    private readonly Random _random = new(seed);

    /// <param name="mistypedShare">How many of the mapped elements hold a value of any type.</param>
    /// <param name="depth">How many parcels it is inside.</param>
    public BsonDocument Next(double mistypedShare = 0, int depth = 0)
    {
        BsonElement[] mapped =
        [
            new("_id", new ObjectId(_random.GetItems<byte>([0, 1, 127, 255], 12))),
            new("name", Pick(Texts)),
            new("count", Pick<BsonValue>(int.MinValue, _random.Next(), 5L, 5.0)),
            new("total", Pick<BsonValue>(long.MaxValue, _random.NextInt64(), 5, -5.0, BsonNull.Value)),
            new("weight", Pick<BsonValue>(-0.0, double.NaN, _random.NextDouble(), 5, 5L)),
            new("open", Pick(true, false)),
            new("sent", new BsonDateTime(_random.NextInt64(-1L << 43, 1L << 43))),
            new("labels", new BsonArray(_random.GetItems(Texts, Pick(0, 1, 3, 12)))),
            new("inner", depth < 2 ? Next(mistypedShare, depth + 1) : BsonNull.Value),
        ];
        BsonElement[] elements =
        [
            .. mapped.Where(_ => _random.Next(5) > 0)
                .Select(element => _random.NextDouble() < mistypedShare ? new(element.Name, Pick(OfEveryType)) : element),
            .. _random.GetItems(["other", "nam", "names", "größe", ""], 2).Distinct()
                .Select(name => new BsonElement(name, Pick(OfEveryType))),
        ];
        _random.Shuffle(elements.AsSpan(0, Pick(0, elements.Length)));
        return new(elements.AsEnumerable());
    }

    public byte[] NextDamaged()
    {
        List<byte> bytes = [.. Next().ToBson()];
        var at = _random.Next(bytes.Count);
        switch (_random.Next(5))
        {
            case 0:
                bytes[at] = (byte)_random.Next(256);
                return [.. bytes];
            case 1:
                bytes[at] += Pick<byte>(1, 255, 128);
                return [.. bytes];
            case 2:
                bytes.RemoveAt(at);
                break;
            case 3:
                bytes.Insert(at, Pick<byte>(0, 2, 3, 255));
                break;
            default:
                bytes = [.. bytes[..Math.Max(at, 4)], 0];
                break;
        }

        // With the outer length mended, the damage is met inside.
        return [.. BitConverter.GetBytes(bytes.Count), .. bytes[4..]];
    }

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];
}
