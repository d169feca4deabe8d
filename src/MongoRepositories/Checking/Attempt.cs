using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

/// <summary>Runs a conversion whose failure is a finding. It may be user code, so it may throw anything.</summary>
internal static class Attempt
{
    public static (T? Value, Exception? Error) Of<T>(Func<T> convert)
    {
        try
        {
            return (convert(), null);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return (default, error);
        }
    }

    public static (object? Value, Exception? Error) Read(Codec codec, BsonInput input, BsonType type) =>
        Of(() => codec.ReadBoxed(ref input, type));

    public static (object? Value, Exception? Error) Read(Codec codec, BsonValue stored) => Transcoder.Write(
        BsonValueCodec<BsonValue>.Instance, stored, codec, static (bytes, type, codec) => Read(codec, new BsonInput(bytes), type),
        Limits.ReadDepth, int.MaxValue);

    /// <summary>What a stored value becomes when it is loaded and saved; null if either fails.</summary>
    public static BsonValue? RoundTrip(Codec codec, BsonValue stored) => Of(() => codec.ToBsonValue(codec.FromBsonValue(stored))).Value;
}
