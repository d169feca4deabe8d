using System.Collections.Concurrent;
using System.Globalization;
using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>An enum as a number, as that number's digits, and as its names in the usual letter cases.</summary>
internal sealed class EnumForms(Codec codec, Type type) : StoredForms(codec)
{
    private const int MostKept = 1024, MostCombined = 6;

    private readonly ConcurrentDictionary<BsonValue, BsonValue[]> _byWritten = [];

    public override bool MayMiss => true;

    /// <summary>The forms of each member and, if it has few flags, of each combination of those. The written one is first.</summary>
    private List<BsonValue[]> Known =>
        field ??= [.. KnownValues().Select(value => Write(Codec, value)).OfType<BsonValue>().Select(FormsOf)];

    public override void Add(BsonValue written, BsonArray exact, List<BsonDocument> ranges) =>
        exact.AddRange(written.IsBsonRegularExpression ? OthersMeeting(written).Prepend(written) : FormsOf(written));

    public override List<BsonDocument>? Meeting(BsonDocument operators)
    {
        var asksWhatIsStored = operators.Contains("$exists") || operators.Contains("$type");
        var others = new BsonArray(asksWhatIsStored ? [] : OthersMeeting(operators));
        return others.Count > 0 ? [operators, new("$in", others)] : null;
    }

    public override BsonValue Written(BsonValue stored)
    {
        var branches = Known.Select(forms => new BsonDocument
        {
            { "case", Pipelines.Call("$in", "$$stored", new BsonArray(forms)) },
            { "then", forms[0] },
        });
        var choice = new BsonDocument("$switch", new BsonDocument { { "branches", new BsonArray(branches) }, { "default", "$$stored" } });
        return Known.Count == 0 ? stored : WithStored(stored, choice);
    }

    public override bool Misses(BsonValue stored) =>
        stored.IsString && Read(Codec, stored) is { } value && !FormsOf(Codec.ToBsonValue(value)).Contains(stored);

    private static IEnumerable<string> InUsualCases(string names)
    {
        var parts = names.Split(", ");
        string[][] cases =
        [
            parts,
            [.. parts.Select(name => name.ToLowerInvariant())],
            [.. parts.Select(name => name.ToUpperInvariant())],
            [.. parts.Select(name => char.ToLowerInvariant(name[0]) + name[1..])],
            [.. parts.Select(name => char.ToUpperInvariant(name[0]) + name[1..].ToLowerInvariant())],
        ];
        return cases.SelectMany(spelt => (string[])[string.Join(", ", spelt), string.Join(',', spelt)]);
    }

    private static long BitsOf(object value) => Convert.GetTypeCode(value) == TypeCode.UInt64
        ? unchecked((long)Convert.ToUInt64(value, CultureInfo.InvariantCulture))
        : Convert.ToInt64(value, CultureInfo.InvariantCulture);

    private IEnumerable<BsonValue> OthersMeeting(BsonValue test) =>
        Known.Where(forms => ValueMatcher.Meets(forms[0], [], test)).SelectMany(forms => forms.Skip(1));

    private IEnumerable<object> KnownValues()
    {
        var values = Enum.GetValues(type).Cast<object>().Select(BitsOf).ToList();
        var flags = values.Where(long.IsPow2).Distinct().ToList();
        if (type.IsDefined(typeof(FlagsAttribute), inherit: false) && flags.Count <= MostCombined)
        {
            values.Add(0);
            flags.ForEach(flag => values = [.. values.Union(values.Select(value => value | flag))]);
        }

        return values.Distinct().Select(bits => Enum.ToObject(type, bits));
    }

    private BsonValue[] FormsOf(BsonValue written)
    {
        if (_byWritten.TryGetValue(written, out var forms))
        {
            return forms;
        }

        // Any other spelling than the written one is a caller's way to ask for just that spelling.
        forms = Read(Codec, written) is { } value && Codec.ToBsonValue(value) == written ? Spell(value, written) : [written];
        if (_byWritten.Count < MostKept)
        {
            _byWritten[written] = forms;
        }

        return forms;
    }

    private BsonValue[] Spell(object value, BsonValue written)
    {
        var bits = BitsOf(value);
        var names = Enum.GetNames(type).Where(name => Enum.Parse(type, name).Equals(value)).Append(value.ToString()!);
        BsonValue[] numbers = bits == (int)bits ? [(int)bits] : [bits, unchecked((int)bits)];
        var texts = names.SelectMany(InUsualCases).Append(bits.ToString(CultureInfo.InvariantCulture)).Select(text => new BsonString(text));
        return [written, .. numbers.Concat(texts).Distinct().Where(form => form != written && value.Equals(Read(Codec, form)))];
    }
}
