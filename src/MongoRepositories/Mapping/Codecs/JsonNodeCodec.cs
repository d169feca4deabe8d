using System.Text.Json.Nodes;
using MongoDB.Bson;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>Stores a <see cref="JsonNode"/>, or one of its subclasses, as the BSON of the same shape.</summary>
internal sealed class JsonNodeCodec<T> : Codec<T?>
    where T : JsonNode
{
    public override ValueKind Kind => ValueKind.Any;

    public override T? Read(ref BsonInput input, BsonType type) => JsonValues.Read(ref input, type) as T ?? NullOrMismatch(type);

    public override BsonType Write(ref BsonOutput output, T? value) => JsonValues.Write(ref output, value);
}
