using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

internal sealed class StringCodec(IBsonSerializer original) : LeafCodec<string?>(original)
{
    public override ValueKind Kind => ValueKind.Text;

    public override KeyFormat<string?> Keys => new(key => key!, name => name);

    public override string? Read(ref BsonInput input, BsonType type) =>
        type is BsonType.String or BsonType.Symbol ? input.ReadString() : NullOrMismatch(type);

    public override BsonType Write(ref BsonOutput output, string? value) => value is null ? BsonType.Null : output.WriteString(value);

    public override BsonValue ToBsonValue(object? value) => value is null ? BsonNull.Value : new BsonString((string)value);

    public override Codec AsId() => new HexIdCodec(allowsText: true);

    public override object NewId() => ObjectId.GenerateNewId().ToString();

    public override bool IsUnsetId(object? id) => id is null or "";
}
