using System.Collections;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Rows whose serializer the driver has made from a lambda. Entities may be anywhere in them.</summary>
internal sealed class DriverRows<T>(IBsonSerializer<T> serializer) : Rows<T>
{
    public static async ValueTask LoadReferencesAsync(EntityStore store, List<T> rows, Call call)
    {
        var model = store.Scope.Model;
        if (!model.HasReferences(store.Entity.Codec))
        {
            return;
        }

        var (type, values) = (typeof(T), rows.Cast<object?>());
        if (CollectionTypes.ArgumentsOf(type, typeof(IGrouping<,>)) is [_, var item])
        {
            (type, values) = (item, rows.OfType<IEnumerable>().SelectMany(group => group.Cast<object?>()));
        }

        await new ReferenceLoader(store, call).LoadAsync(model.Mapping.CodecFor(type), values, type == store.Entity.Type)
            .ConfigureAwait(false);
    }

    /// <summary>The driver's message can quote the value, so it stays in the inner exception.</summary>
    public static MappingException Misfit(EntityStore store, FormatException error) => new(
        $"A value from collection '{store.Collection.Name}' does not fit the type of the query's result. "
        + "The inner exception names the member. Change its type, or correct the document.",
        error);

    public override Query Shape(Query query) => query;

    public override async ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents, Call call)
    {
        var rows = documents.ConvertAll(document => Read(store, document));
        await LoadReferencesAsync(store, rows, call).ConfigureAwait(false);
        return rows;
    }

    private T Read(EntityStore store, BsonDocument document)
    {
        try
        {
            using var reader = new BsonDocumentReader(document);
            return serializer.Deserialize(BsonDeserializationContext.CreateRoot(reader));
        }
        catch (FormatException error)
        {
            throw Misfit(store, error);
        }
    }
}
