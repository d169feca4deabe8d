using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>What the documents of a result become.</summary>
internal abstract class Rows<T>
{
    /// <summary>Changes a query to fetch what these rows need.</summary>
    public abstract Query Shape(Query query);

    /// <summary>How to read rows straight from a reply; null if they have to be made from documents.</summary>
    public virtual RowFormat<T>? DirectFormat(EntityStore store) => null;

    /// <summary>Finishes rows that were read straight from a reply.</summary>
    public virtual ValueTask CompleteAsync(EntityStore store, List<T> rows) => default;

    public abstract ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents);
}

internal static class Rows
{
    /// <summary>Whole entities, as their own class or as <c>object</c>.</summary>
    public static MappedRows<T> Of<T>(EntityModel entity) => entity.Keep(
        typeof(MappedRows<T>), static entity => new MappedRows<T>(As<T>(entity.Codec), entity, isEntity: true));

    public static Codec<T> As<T>(Codec codec) =>
        codec as Codec<T> ?? (Codec<T>)Codec.Create(typeof(CastCodec<,>), [codec.Type, typeof(T)], codec);

    /// <summary>The output of a pipeline that the driver has rendered, with the serializer that it has made for that.</summary>
    public static Rows<T> OfPipeline<T>(IBsonSerializer<T> output, EntityStore store) => (output as ICodecSerializer)?.Codec switch
    {
        ListeningCodec<T> => Of<T>(store.Entity),
        Codec<T> codec => new MappedRows<T>(codec, store.Entity, isEntity: typeof(T).IsAssignableTo(store.Entity.Type)),
        _ => new DriverRows<T>(output, store.CollectionName),
    };
}

/// <summary>Rows that a codec reads: entities, projections or single values.</summary>
/// <param name="codec">Reads one row.</param>
/// <param name="source">The entity that is queried.</param>
/// <param name="isEntity">Whether the rows are those entities, so that their listeners run.</param>
/// <param name="fields">The fields to fetch; null for all.</param>
/// <param name="restriction">Keeps the result to a subtype's documents.</param>
internal sealed class MappedRows<T>(
    Codec<T> codec, EntityModel source, bool isEntity, BsonDocument? fields = null, BsonDocument? restriction = null) : Rows<T>
{
    private readonly RowFormat<T> _format = new(new CodecSerializer<T>(codec, source.Document.Collection));
    private readonly bool _hasReferences = source.Models.HasReferences(codec);
    private readonly bool _mayBeTracked = isEntity && source.Document.Family.Models.Any(model => model.Saving.TracksChanges);
    private readonly string? _score = codec.Document?.Family.SharedMember(member => member.Has<TextScoreAttribute>())?.ElementName;

    /// <summary>Whether the rows may lack fields, so that a reference to one of them must load it anew.</summary>
    public bool ArePartial { get; init; }

    /// <summary>Whether the query names the fields to fetch, so that the rows must not be merged into their documents.</summary>
    public bool LackFields { get; init; }

    public override Query Shape(Query query)
    {
        query = query.And(restriction) with { Projection = query.Projection ?? fields };
        return _score is not null && BsonFilter.HasText(query.Filter)
            ? query with { Projection = new BsonDocument(query.Projection ?? []).Set(_score, Sorts.TextScore()) }
            : query;
    }

    public override RowFormat<T>? DirectFormat(EntityStore store) =>
        isEntity && store.HasListeners ? null
        : store.CollectionName == source.Document.Collection ? _format
        : new(new CodecSerializer<T>(codec, store.CollectionName));

    public override ValueTask CompleteAsync(EntityStore store, List<T> rows)
    {
        NoteForSave(store, rows);
        return _hasReferences ? new ReferenceLoader(store).LoadAsync(codec, rows.Cast<object?>(), isEntity && !ArePartial) : default;
    }

    public override async ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents)
    {
        var rows = await ConvertAsync(store, documents).ConfigureAwait(false);
        await CompleteAsync(store, rows).ConfigureAwait(false);
        if (isEntity && store.HasListeners)
        {
            await store.Call.Listeners.AfterConvertAllAsync(rows).ConfigureAwait(false);
            if (LackFields)
            {
                // A listener may have returned copies.
                store.NotePartial(rows);
            }
        }

        return rows;
    }

    /// <summary>The rows before their references are loaded.</summary>
    public async ValueTask<List<T>> ConvertAsync(EntityStore store, List<BsonDocument> documents)
    {
        if (isEntity && store.HasListeners)
        {
            foreach (var document in documents)
            {
                await store.Call.Listeners.AfterLoadAsync(store.Entity, document).ConfigureAwait(false);
            }
        }

        return documents.ConvertAll(document => Transcoder.Read(codec, document, store.CollectionName));
    }

    private void NoteForSave(EntityStore store, List<T> rows)
    {
        if (LackFields)
        {
            store.NotePartial(rows);
        }
        else if (isEntity && store.Call.Scope.LatestOmissions is not null)
        {
            foreach (var row in rows)
            {
                store.NoteReloaded(row);
            }
        }

        if (_mayBeTracked)
        {
            store.PlaceSnapshots(rows);
        }
    }
}
