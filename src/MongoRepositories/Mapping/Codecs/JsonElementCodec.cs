using System.Text.Json;
using MongoDB.Bson;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>Stores a <see cref="JsonElement"/> or a <see cref="JsonDocument"/> as the BSON of the same shape.</summary>
internal sealed class JsonElementCodec<T> : Codec<T?>
{
    public override ValueKind Kind => ValueKind.Any;

    public override T? Read(ref BsonInput input, BsonType type) => JsonValues.Read(ref input, type) is var node
        && (node is not null || typeof(T).IsValueType)
            ? node.Deserialize<T>(JsonValues.Options)
            : default;

    public override BsonType Write(ref BsonOutput output, T? value) => JsonValues.Write(ref output, value);
}
