using MongoDB.Bson;

namespace MongoRepositories.Reading;

/// <summary>Holds one value while it is read, so that it is read as any member is, references included.</summary>
internal sealed class Selected<T>
{
    public T Value { get; set; } = default!;
}

/// <summary>One value of each document.</summary>
internal sealed class ValueRows<T>(Rows<Selected<T>> holders) : Rows<T>
{
    public override Query Shape(Query query) => holders.Shape(query);

    public override async ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents) =>
        (await holders.FromDocumentsAsync(store, documents).ConfigureAwait(false)).ConvertAll(holder => holder.Value);
}
