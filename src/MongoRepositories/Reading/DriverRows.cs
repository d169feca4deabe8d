using System.Collections;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>Rows whose serializer the driver has made from a lambda. Entities may be anywhere in them.</summary>
internal sealed class DriverRows<T>(IBsonSerializer<T> serializer, string collection) : Rows<T>
{
    private readonly RowSerializer _rows = new(serializer, collection);

    public override Query Shape(Query query) => query;

    // Listeners are told of entities while the serializer reads them, which must wait until the command has ended.
    public override RowFormat<T>? DirectFormat(EntityStore store) => store.HasListeners ? null : new(_rows);

    public override ValueTask CompleteAsync(EntityStore store, List<T> rows)
    {
        if (!store.Entity.Models.HasReferences(store.Entity.Codec))
        {
            return default;
        }

        var (type, values) = (typeof(T), rows.Cast<object?>());
        if (CollectionTypes.ArgumentsOf(type, typeof(IGrouping<,>)) is [_, var item])
        {
            (type, values) = (item, rows.OfType<IEnumerable>().SelectMany(group => group.Cast<object?>()));
        }

        return new ReferenceLoader(store).LoadAsync(store.Call.Mapping.CodecFor(type), values, areEntities: type == store.Entity.Type);
    }

    public override async ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents)
    {
        var rows = documents.ConvertAll(one => _rows.Deserialize(BsonDeserializationContext.CreateRoot(new BsonDocumentReader(one))));
        await CompleteAsync(store, rows).ConfigureAwait(false);
        if (typeof(T).IsAssignableTo(store.Entity.Type) && store.HasListeners)
        {
            await store.Call.Listeners.AfterConvertAllAsync(rows).ConfigureAwait(false);
        }

        return rows;
    }

    /// <summary>Names the collection in an error, and leaves the reader after the row so that the cursor can be closed.</summary>
    private sealed class RowSerializer(IBsonSerializer<T> serializer, string collection) : SerializerBase<T>
    {
        public override T Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args)
        {
            var start = context.Reader.GetBookmark();
            try
            {
                return serializer.Deserialize(context);
            }
            catch (Exception error) when (error is FormatException or MappingException)
            {
                context.Reader.ReturnToBookmark(start);
                BsonDocumentSerializer.Instance.Deserialize(context);
                throw Misfit(error);
            }
        }

        // A class map that the driver made for a projection wraps what a member's serializer throws.
        private static MappingException? MappingCause(Exception? error) =>
            error is null ? null : error as MappingException ?? MappingCause(error.InnerException);

        // The driver's own message can quote the value, so it stays in the inner exception.
        private MappingException Misfit(Exception error) => MappingCause(error) is { } cause
            ? new($"A query on collection '{collection}' failed. {cause.Message}", cause.InnerException)
            : new(
                $"A value from collection '{collection}' does not fit the type of the query's result. "
                + "The inner exception names the member. Change its type, or correct the document.",
                error);
    }
}
