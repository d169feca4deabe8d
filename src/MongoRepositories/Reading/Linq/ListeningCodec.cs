using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>Shows listeners the entities inside a LINQ result. The driver's serializer reads those, and cannot be made to await.</summary>
internal sealed class ListeningCodec<T>(Codec<T> entity, EntityStore store) : Codec<T>
{
    public override ValueKind Kind => entity.Kind;

    public override DocumentModel? Document => entity.Document;

    public override T Read(ref BsonInput input, BsonType type)
    {
        var value = input.ReadValue(type);
        if (value is BsonDocument document)
        {
            Blocking.Run(() => store.Call.Listeners.AfterLoadAsync(store.Entity, document).AsTask());
        }

        return Transcoder.Read(entity, value, store.CollectionName);
    }

    public override BsonType Write(ref BsonOutput output, T value) => entity.Write(ref output, value);

    protected override IBsonSerializer CreateSerializer() => new DocumentSerializer<T>(this);
}
