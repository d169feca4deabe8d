using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Options;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>A dictionary of any type.</summary>
internal interface IDictionaryCodec
{
    Codec Key { get; }

    DictionaryRepresentation Representation { get; }

    Codec WithRepresentation(DictionaryRepresentation representation);

    IEnumerable<(string Name, object? Value)> Entries(object dictionary);

    IEnumerable<object?> Values(object dictionary);

    /// <summary>The spelling in which a key is written; null if the name could not be read as a key.</summary>
    string? StoredKey(string name);
}

/// <summary>Stores a dictionary as a document or, where the driver's attribute asks for it, as an array of pairs. Reads each.</summary>
internal sealed class DictionaryCodec<TDictionary, TKey, TValue>(Codec<TKey> keys, Codec<TValue> values, DictionaryRepresentation layout)
    : Codec<TDictionary>, IDictionaryCodec
    where TDictionary : IEnumerable<KeyValuePair<TKey, TValue>>
{
    private readonly KeyFormat<TKey>? _format = keys.Keys;
    private readonly Func<List<KeyValuePair<TKey, TValue>>, TDictionary> _build =
        CollectionTypes.Builder<TDictionary, KeyValuePair<TKey, TValue>>();

    public override ValueKind Kind => layout == DictionaryRepresentation.Document ? ValueKind.Dictionary : ValueKind.Any;

    public override Codec Item => values;

    public Codec Key => keys;

    public DictionaryRepresentation Representation => layout;

    public override string? Problem => _format is null && layout == DictionaryRepresentation.Document
        ? $"{typeof(TKey).Display()} cannot be the key of a stored dictionary. Use a string, enum, whole number or Guid, "
            + "add a converter to one of these, or store pairs with [BsonDictionaryOptions(DictionaryRepresentation.ArrayOfDocuments)]."
        : keys.Problem ?? values.Problem;

    public override TDictionary Read(ref BsonInput input, BsonType type)
    {
        if (type != BsonType.Array && (type != BsonType.Document || _format is null))
        {
            return NullOrMismatch(type);
        }
        List<KeyValuePair<TKey, TValue>> entries = [];
        var own = input.ElementStart;
        var outer = input.Enter();
        while (input.MoveNext(out var entryType))
        {
            var name = input.ReadName();
            entries.Add(type == BsonType.Array
                ? ReadPair(ref input, entryType)
                : new(ParseKey(BsonInput.Decode(name)), values.Read(ref input, entryType)));
        }
        input.Exit(outer);
        input.ElementStart = own;
        return Build(entries);
    }

    public override BsonType Write(ref BsonOutput output, TDictionary value)
    {
        if (value is null)
        {
            return BsonType.Null;
        }
        var start = output.Enter();
        var index = 0;
        foreach (var entry in value)
        {
            var element = layout == DictionaryRepresentation.Document
                ? output.BeginKey(_format!.Format(entry.Key))
                : output.BeginItem(index++);
            var type = layout == DictionaryRepresentation.Document ? values.Write(ref output, entry.Value) : WritePair(ref output, entry);
            output.EndElement(element, type);
        }
        output.Exit(start);
        return layout == DictionaryRepresentation.Document ? BsonType.Document : BsonType.Array;
    }

    public IEnumerable<(string Name, object? Value)> Entries(object dictionary) =>
        ((TDictionary)dictionary).Select(entry => (_format!.Format(entry.Key), (object?)entry.Value));

    public IEnumerable<object?> Values(object dictionary) => ((TDictionary)dictionary).Select(entry => (object?)entry.Value);

    public string? StoredKey(string name)
    {
        try
        {
            return _format!.Format(ParseKey(name));
        }
        catch (ValueException)
        {
            return null;
        }
    }

    public Codec WithRepresentation(DictionaryRepresentation representation) =>
        new DictionaryCodec<TDictionary, TKey, TValue>(keys, values, representation);

    public override Codec WithItem(Codec item) => new DictionaryCodec<TDictionary, TKey, TValue>(keys, (Codec<TValue>)item, layout);

    protected override IBsonSerializer CreateSerializer() => DictionarySerializer<TDictionary, TKey, TValue>.For(this, _format);

    // Names such as "1" and "01" are one key. Some dictionaries refuse the second, and others would drop a value.
    private TDictionary Build(List<KeyValuePair<TKey, TValue>> entries)
    {
        const string Twice = "two of its entries have the same key. Remove one from the document";
        try
        {
            return _build(entries) is var built && built.Count() == entries.Count ? built : throw new ValueException(Twice);
        }
        catch (ArgumentException error) when (error is not ArgumentNullException)
        {
            throw new ValueException(Twice, error);
        }
    }

    private TKey ParseKey(string name)
    {
        try
        {
            return _format!.Parse(name);
        }
        catch (Exception error) when (error is FormatException or OverflowException or MappingException)
        {
            throw new ValueException($"its name cannot be read as a key of type {typeof(TKey).Display()}", error);
        }
    }

    private KeyValuePair<TKey, TValue> ReadPair(ref BsonInput input, BsonType type)
    {
        BsonInput key = input, value = input;
        if (type is not (BsonType.Array or BsonType.Document)
            || !key.TryFind(ElementNames.Encode(type == BsonType.Array ? "0" : "k"), out var keyType)
            || !value.TryFind(ElementNames.Encode(type == BsonType.Array ? "1" : "v"), out var valueType))
        {
            throw ValueException.Mismatch(type, typeof(KeyValuePair<TKey, TValue>));
        }
        input.Skip(type);
        return new(keys.Read(ref key, keyType), values.Read(ref value, valueType));
    }

    private BsonType WritePair(ref BsonOutput output, KeyValuePair<TKey, TValue> entry)
    {
        var asArray = layout == DictionaryRepresentation.ArrayOfArrays;
        var start = output.Enter();
        var element = output.BeginKey(asArray ? "0" : "k");
        var type = keys.Write(ref output, entry.Key);
        output.EndElement(element, type);
        element = output.BeginKey(asArray ? "1" : "v");
        type = values.Write(ref output, entry.Value);
        output.EndElement(element, type);
        output.Exit(start);
        return asArray ? BsonType.Array : BsonType.Document;
    }
}
