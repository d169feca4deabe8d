using System.Collections;
using System.Globalization;
using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Gives a caller's value the form in which a member's values are stored.</summary>
internal static class Arguments
{
    public static BsonValue ToBson(Codec codec, object? value)
    {
        if (value is null)
        {
            return BsonNull.Value;
        }

        if (value.GetType() == codec.Type || codec.Type.IsInstanceOfType(value))
        {
            return codec.ToBsonValue(value);
        }

        if (codec is IReferenceCodec { Target: { Id: { } id } target } reference)
        {
            var pointer = ToBson(id.Codec, value);
            return reference.IsDbRef ? new BsonDocument { { "$ref", target.Collection }, { "$id", pointer } } : pointer;
        }

        if (codec.Kind == ValueKind.Collection && value is IEnumerable items and not string)
        {
            return ToBsonArray(codec.Item!, items);
        }

        // A number that the member's type cannot hold is sent as it is: the server compares numbers of any type.
        return !Numbers.IsNumeric(value.GetType()) ? BsonTypeMapper.MapToBsonValue(value)
            : Exactly(value, Nullable.GetUnderlyingType(codec.Type) ?? codec.Type) is { } converted ? codec.ToBsonValue(converted)
            : value is ulong large ? new BsonDecimal128(large)
            : BsonTypeMapper.MapToBsonValue(value);
    }

    /// <summary>Whether a member with this codec could hold the value.</summary>
    public static bool Fits(Codec codec, object? value) => value is null
        ? !codec.Type.IsValueType || Nullable.GetUnderlyingType(codec.Type) is not null
        : codec.Type.IsInstanceOfType(value)
        || (codec is IReferenceCodec { Target.Id: { } id } && Fits(id.Codec, value))
        || (Numbers.IsNumeric(value.GetType()) && Exactly(value, Nullable.GetUnderlyingType(codec.Type) ?? codec.Type) is not null)
        || (codec.Kind == ValueKind.Collection && value is IEnumerable items and not string
            && items.Cast<object?>().All(item => Fits(codec.Item!, item)));

    /// <summary>The same number as another type; null if that type is no number or cannot hold it.</summary>
    public static object? Exactly(object number, Type type)
    {
        try
        {
            var converted = Numbers.IsNumeric(type) ? Convert.ChangeType(number, type, CultureInfo.InvariantCulture) : null;
            var back = converted is null ? null : Convert.ChangeType(converted, number.GetType(), CultureInfo.InvariantCulture);
            return number.Equals(back) ? converted : null;
        }
        catch (OverflowException)
        {
            return null;
        }
    }

    private static BsonArray ToBsonArray(Codec item, IEnumerable items) => new(items.Cast<object?>().Select(one => ToBson(item, one)));
}
