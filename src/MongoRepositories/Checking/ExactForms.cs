using System.Globalization;
using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

/// <summary>Says whether a value's written form holds all that its stored form does. What is not known to is taken not to.</summary>
internal static class ExactForms
{
    public static bool LosesNothing(Codec codec, BsonValue stored, object? loaded, BsonValue written)
    {
        if (stored.IsBsonUndefined)
        {
            return written.IsBsonNull;
        }

        if (codec.Wrapper is { } wrapper && loaded is not null)
        {
            var value = stored is BsonDocument { ElementCount: 1 } nested ? nested.GetValue(wrapper.Nested.Element, stored) : stored;
            return value.Equals(written) || LosesNothing(wrapper.Value.Codec, value, wrapper.Unwrap(loaded), written);
        }

        if (stored.IsNumeric && written.IsNumeric)
        {
            return IsSameNumber(stored, written);
        }

        if (TextOf(stored) is { } text && text == TextOf(written))
        {
            return true;
        }

        if (codec is BigIntegerCodec || (IsOfClass(codec, typeof(SerializerCodec<>)) && Numbers.IsNumeric(codec.Type)))
        {
            return IsSameNumber(stored, written);
        }

        return loaded switch
        {
            Guid guid when stored.IsString => IsOfClass(codec, typeof(SerializerCodec<>)) && SpellsGuid(stored, guid),
            _ when IsCustom(codec) => false,
            Enum or TimeSpan or TimeOnly or DateOnly => loaded.Equals(codec.FromBsonValue(written)),
            DateTimeOffset time => codec.FromBsonValue(written) is DateTimeOffset again && time.EqualsExact(again),
            GeoPoint => IsBarePoint(stored),
            _ => false,
        };
    }

    /// <summary>The same for a dictionary's key, which is text or a value, as the dictionary's layout has it.</summary>
    public static bool IsSameKey(Codec keys, BsonValue stored, BsonValue written)
    {
        if (stored.Equals(written))
        {
            return true;
        }

        var isName = keys.Type.IsEnum || keys.Type == typeof(Guid) || keys.Type == typeof(ObjectId) || keys.Type == typeof(DateOnly);
        return !IsCustom(keys) && (isName || IsSameNumber(stored, written));
    }

    /// <summary>Whether a converter or a serializer reads the value, which may drop any part of it.</summary>
    public static bool IsCustom(Codec codec) =>
        codec.ConvertedTo is not null || codec.Document is { IsConverted: true } || IsOfClass(codec, typeof(SerializerCodec<>));

    private static bool IsOfClass(Codec codec, Type definition) =>
        codec.GetType() is { IsGenericType: true } type && type.GetGenericTypeDefinition() == definition;

    private static bool SpellsGuid(BsonValue text, Guid guid) => Guid.TryParse(text.AsString, out var spelt) && spelt == guid;

    private static string? TextOf(BsonValue value) => value is BsonString or BsonSymbol or BsonObjectId ? value.ToString() : null;

    private static bool IsSameNumber(BsonValue one, BsonValue other) => NumberOf(one) is { } number && number == NumberOf(other);

    // As in reading, a double counts as the shortest decimal that gives it back.
    private static Decimal128? NumberOf(BsonValue value) => value switch
    {
        BsonDouble real => Parse(real.Value.ToString(CultureInfo.InvariantCulture)),
        BsonString text => Parse(text.Value),
        { IsNumeric: true } => value.ToDecimal128(),
        _ => null,
    };

    private static Decimal128? Parse(string text) => Decimal128.TryParse(text, out var number) ? number : null;

    // GeoJSON may have more, such as a reference system or a bounding box.
    private static bool IsBarePoint(BsonValue stored) => stored switch
    {
        BsonArray pair => pair.All(IsDouble),
        BsonDocument { ElementCount: 2 } point when point.GetValue("coordinates", null) is BsonArray pair => pair.All(IsDouble),
        BsonDocument { ElementCount: 2 } point => point.Values.All(IsDouble),
        _ => false,
    };

    private static bool IsDouble(BsonValue number) => number.IsNumeric && IsSameNumber(number, number.ToDouble());
}
