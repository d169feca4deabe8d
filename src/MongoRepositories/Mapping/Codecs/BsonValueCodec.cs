using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

internal sealed class BsonValueCodec<T> : Codec<T?>
    where T : BsonValue
{
    public static BsonValueCodec<T> Instance { get; } = new();

    public override ValueKind Kind => ValueKind.Any;

    public override T? Read(ref BsonInput input, BsonType type) => input.ReadValue(type) switch
    {
        // How the driver stores a C# null in such a member.
        BsonDocument { ElementCount: 1 } marker when marker.Contains("_csharpnull") => null,
        T value => value,
        BsonDocument document when typeof(T).IsSubclassOf(typeof(BsonDocument)) => BsonSerializer.Deserialize<T>(document.ToBson()),
        _ => NullOrMismatch(type),
    };

    public override BsonType Write(ref BsonOutput output, T? value) => value is null ? BsonType.Null : output.WriteValue(value);

    public override BsonValue ToBsonValue(object? value) =>
        // Writing a value that is too deep gives the usual refusal, before anything walks it without a limit.
        value is BsonValue given && !BsonSize.IsDeeperThan(given, Limits.WriteDepth) ? given : base.ToBsonValue(value);

    public override object? NewId() => new BsonObjectId(ObjectId.GenerateNewId()) as T;

    protected override IBsonSerializer CreateSerializer() => BsonSerializer.LookupSerializer<T>();
}
