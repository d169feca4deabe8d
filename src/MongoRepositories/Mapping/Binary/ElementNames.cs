using System.Collections.Frozen;
using System.Text;
using MongoDB.Bson;
using NameLookup = System.Collections.Frozen.FrozenDictionary<string, int>.AlternateLookup<System.ReadOnlySpan<char>>;

namespace MongoRepositories.Mapping;

/// <summary>Finds which member a stored element belongs to, without making a string of its name.</summary>
internal sealed class ElementNames
{
    public const string Id = "_id";
    public const int End = -1, Unknown = -2;

    private const int LongestComparedName = 256;

    private readonly string[] _names, _members;
    private readonly byte[][] _encoded;
    private readonly NameLookup _exact, _loose;

    public ElementNames(IReadOnlyList<(string Element, string Member)> names)
    {
        _names = [.. names.Select(name => name.Element)];
        _members = [.. names.Select(name => name.Member)];
        _encoded = [.. _names.Select(Encode)];
        _exact = Index(name => name, StringComparer.Ordinal);
        _loose = Index(name => name.Replace("_", "", StringComparison.Ordinal), StringComparer.OrdinalIgnoreCase);

        NameLookup Index(Func<string, string> key, StringComparer comparer) => _names
            .Select((name, index) => KeyValuePair.Create(key(name), index))
            .DistinctBy(pair => pair.Key, comparer)
            .ToFrozenDictionary(comparer)
            .GetAlternateLookup<ReadOnlySpan<char>>();
    }

    /// <summary>The name as BSON stores it, with its terminator.</summary>
    public static byte[] Encode(string name) => Encoding.UTF8.GetBytes(name + '\0');

    /// <summary>
    /// Reads the next element's name. Elements mostly come in the order written, so the one after the last is tried first.
    /// </summary>
    public int Next(ref BsonInput input, int last, out BsonType type)
    {
        if (!input.MoveNext(out type))
        {
            return End;
        }
        var expected = last + 1;
        return (uint)expected < (uint)_encoded.Length && input.TryReadName(_encoded[expected]) ? expected : Peek(ref input);
    }

    /// <summary>Consumes an element that <see cref="Next"/> did not know, noting it if it looks like a mapped one.</summary>
    public void ReadUnknown(ref BsonInput input, BsonType type, ref List<(int Member, string Name)>? nearMisses, BsonDocument? extra)
    {
        var name = input.ReadName();
        if (NearMiss(name) is { } member)
        {
            (nearMisses ??= []).Add((member, BsonInput.Decode(name)));
        }
        if (extra is null)
        {
            input.UnknownElements++;
            input.Skip(type);
        }
        else
        {
            extra[BsonInput.Decode(name)] = input.ReadValue(type);
        }
    }

    /// <summary>Without this, a collection in another naming style would load as blank objects.</summary>
    public void RefuseNearMisses(List<(int Member, string Name)> nearMisses, bool[] found)
    {
        foreach (var (member, name) in nearMisses.Where(miss => !found[miss.Member]))
        {
            throw NamedOtherwise(name, _names[member], _members[member]);
        }
    }

    public static ValueException NamedOtherwise(string stored, string mapped, string member)
    {
        var convention = Enum.GetValues<NamingStyle>()
            .Where(style => mapped != Id && style.Apply(member) == stored)
            .Select(style => "choose the convention with "
                + $"UseConventions(MappingConventions.Default with {{ FieldNaming = NamingStyle.{style} }}), or "
                + (stored == member ? "MappingConventions.Driver if the plain driver wrote the collection, or " : ""))
            .FirstOrDefault();
        return new ValueException($"the element {Errors.Wording.Quote(stored)} is stored where '{mapped}' is expected. "
            + $"To read it, {convention}name it with [Field]");
    }

    private int Peek(ref BsonInput input)
    {
        var after = input;
        var name = after.ReadName();
        var text = name.Length <= LongestComparedName ? stackalloc char[name.Length] : new char[name.Length];
        if (!_exact.TryGetValue(text[..Encoding.UTF8.GetChars(name, text)], out var member))
        {
            return Unknown;
        }
        input = after;
        return member;
    }

    public int? NearMiss(ReadOnlySpan<byte> name)
    {
        // The bookkeeping elements of the server, Spring, the driver and Mongoose are nobody's misspelling.
        if (name.Length is 0 or > LongestComparedName
            || name.SequenceEqual("_id"u8) || name.SequenceEqual("_class"u8) || name.SequenceEqual("_t"u8) || name.SequenceEqual("__v"u8))
        {
            return null;
        }
        Span<char> text = stackalloc char[name.Length];
        var length = 0;
        foreach (var character in text[..Encoding.UTF8.GetChars(name, text)])
        {
            if (character != '_')
            {
                text[length++] = character;
            }
        }
        return _loose.TryGetValue(text[..length], out var member) ? member : null;
    }
}
