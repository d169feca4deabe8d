using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Shows each document to the listeners where the driver does the reading, as in LINQ, and so cannot be made to await.</summary>
internal sealed class ListeningCodec<T>(Codec<T> entity, EntityStore store) : Codec<T>
{
    public override ValueKind Kind => entity.Kind;

    public override DocumentModel? Document => entity.Document;

    public override T Read(ref BsonInput input, BsonType type)
    {
        var value = input.ReadValue(type);
        if (value is BsonDocument document)
        {
            Blocking.Run(() => new ListenerCalls(store, store.Scope.Begin(default)).AfterLoadAsync(document).AsTask());
        }

        return Transcoder.Read(entity, value, store.Collection.Name);
    }

    public override BsonType Write(ref BsonOutput output, T value) => entity.Write(ref output, value);

    protected override IBsonSerializer CreateSerializer() => new DocumentSerializer<T>(this);
}
