using MongoDB.Bson;

namespace MongoRepositories.Reading;

/// <summary>Rows whose documents are changed before they are read.</summary>
internal sealed class ReshapedRows<T>(Rows<T> rows, Action<BsonValue> reshape) : Rows<T>
{
    public override Query Shape(Query query) => rows.Shape(query);

    public override ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents)
    {
        documents.ForEach(reshape);
        return rows.FromDocumentsAsync(store, documents);
    }
}
