using System.Globalization;
using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Reads a number as the entity does, so that its converter or serializer applies, then gives it another type exactly.</summary>
internal sealed class NumberCastCodec<TStored, T>(Codec<TStored> stored) : Codec<T>
{
    private readonly Type _wanted = Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T);

    public override T Read(ref BsonInput input, BsonType type)
    {
        if (type is BsonType.Null or BsonType.Undefined || stored.Read(ref input, type) is not { } number)
        {
            return NullOrMismatch(BsonType.Null);
        }

        try
        {
            var cast = Convert.ChangeType(number, _wanted, CultureInfo.InvariantCulture);
            return number.Equals(Convert.ChangeType(cast, number.GetType(), CultureInfo.InvariantCulture))
                ? (T)cast
                : throw ValueException.Inexact(type, _wanted);
        }
        catch (OverflowException)
        {
            throw ValueException.Inexact(type, _wanted);
        }
    }

    public override BsonType Write(ref BsonOutput output, T value) => throw new NotSupportedException("A projection is only read.");
}
