using MongoDB.Bson;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>Presents documents under another type of their hierarchy.</summary>
internal sealed class CastCodec<TStored, T>(Codec<TStored> stored) : Codec<T>
{
    public override ValueKind Kind => stored.Kind;

    public override DocumentModel? Document => stored.Document;

    public override Codec Uncast => stored.Uncast;

    public override T Read(ref BsonInput input, BsonType type) => (T)(object)stored.Read(ref input, type)!;

    public override BsonType Write(ref BsonOutput output, T value) => stored.WriteBoxed(ref output, value);
}
