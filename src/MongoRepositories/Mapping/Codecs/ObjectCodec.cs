using System.Collections;
using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>Stores an <c>object</c> by its run-time type, and reads the natural .NET type of what is stored.</summary>
internal sealed class ObjectCodec(MappingModel mapping) : Codec<object?>
{
    public override ValueKind Kind => ValueKind.Any;

    private TypeFamily Marked => field ??= mapping.FamilyOfObject();

    public override object? Read(ref BsonInput input, BsonType type)
    {
        switch (type)
        {
            case BsonType.Document:
                return (Marked.MarkedAt(input)?.Codec ?? mapping.CodecFor<Dictionary<string, object?>>()).ReadBoxed(ref input, type);
            case BsonType.Array:
                return mapping.CodecFor<List<object?>>().ReadBoxed(ref input, type);
            default:
                return input.ReadValue(type) switch
                {
                    BsonNull => null,
                    BsonDecimal128 number when Numbers.TryToDecimal(number.Value, out var exact) => exact,
                    BsonDateTime { IsValidDateTime: true } date => date.ToUniversalTime(),
                    BsonBinaryData { SubType: BsonBinarySubType.UuidStandard } uuid => uuid.ToGuid(),
                    BsonBinaryData { SubType: BsonBinarySubType.Binary } binary => binary.Bytes,
                    (BsonString or BsonInt32 or BsonInt64 or BsonDouble or BsonBoolean or BsonObjectId) and var plain =>
                        BsonTypeMapper.MapToDotNetValue(plain),
                    var other => other,
                };
        }
    }

    public override BsonType Write(ref BsonOutput output, object? value)
    {
        if (value is null or BsonValue)
        {
            return BsonValueCodec<BsonValue>.Instance.Write(ref output, (BsonValue?)value);
        }
        var type = value.GetType();
        var codec = type == typeof(object) ? null : mapping.CodecFor(type);
        if (codec is { Problem: not null } && JsonValues.IsJson(type))
        {
            return JsonValues.Write(ref output, value);
        }
        if (PlainEntriesOf(value, codec) is { } plain)
        {
            return mapping.CodecFor<IDictionary<string, object?>>().WriteBoxed(ref output, plain);
        }
        if ((codec?.Document ?? codec?.Wrapper?.Nested.Document) is { } document)
        {
            return Marked.Contains(type) ? document.WriteAs(ref output, value, typeof(object)) : throw Unreadable(type);
        }
        if (value is IDictionary<string, object?> entries)
        {
            return mapping.CodecFor<IDictionary<string, object?>>().WriteBoxed(ref output, entries);
        }
        // Items are written as objects too, so that each gets the marker that reading needs.
        return codec switch
        {
            { Kind: ValueKind.Dictionary, Item.Leaf.Document: not null } => throw Unreadable(type),
            { Kind: not ValueKind.Collection, Problem: not null } when CollectionTypes.ItemsOf(type).Any(type.IsAssignableTo)
                && CollectionTypes.IsEndless(type) => codec.WriteBoxed(ref output, value),
            { Kind: ValueKind.Collection } or { Problem: not null } when value is IEnumerable items and not IDictionary =>
                mapping.CodecFor<IEnumerable<object?>>().WriteBoxed(ref output, items.Cast<object?>()),
            not null => codec.WriteBoxed(ref output, value),
            null => throw Unreadable(type),
        };
    }

    public override object NewId() => ObjectId.GenerateNewId();

    private static bool IsAnonymous(Type type) =>
        type.Name.Contains("AnonymousType", StringComparison.Ordinal) && type.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false);

    /// <summary>The entries of what has no class to be read back as, and so becomes a dictionary with the names that it has.</summary>
    private Dictionary<string, object?>? PlainEntriesOf(object value, Codec? codec)
    {
        if (codec?.Document is not null && IsAnonymous(codec.Type) && !Marked.Contains(codec.Type))
        {
            return codec.Type.GetProperties().ToDictionary(property => property.Name, property => property.GetValue(value));
        }

        var holdsPlainValues = codec is { Kind: ValueKind.Dictionary, Item.Leaf: var leaf }
            && (IsAnonymous(leaf.Type) || (leaf.Problem is not null && JsonValues.IsJson(leaf.Type)));
        return holdsPlainValues && value is IDictionary entries && entries.Keys is IEnumerable<string> keys
            ? keys.ToDictionary(key => key, key => entries[key])
            : null;
    }

    private static ValueException Unreadable(Type type) => new(
        $"a {type.Display()} in a member of type object could not be read back. "
        + "Give the class a [TypeAlias], register it with Map<T>, or use a Dictionary<string, object>");
}
