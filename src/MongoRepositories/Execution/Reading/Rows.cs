using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>What the documents of a result become.</summary>
internal abstract class Rows<T>
{
    /// <summary>Changes a query to fetch what these rows need.</summary>
    public abstract Query Shape(Query query);

    /// <summary>How to read rows straight from a reply; null if they have to be made from documents.</summary>
    public virtual RowFormat<T>? DirectFormat(EntityStore store) => null;

    /// <summary>Finishes rows that were read straight from a reply.</summary>
    public virtual ValueTask CompleteAsync(EntityStore store, List<T> rows, Call call) => default;

    public abstract ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents, Call call);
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
    private readonly bool _hasReferences = source.Data.HasReferences(codec);
    private readonly string? _score = codec.Document?.Family.SharedMember(member => member.Has<TextScoreAttribute>())?.ElementName;

    /// <summary>Whether the rows may lack fields, so that a reference to one of them must load it anew.</summary>
    public bool ArePartial { get; init; }

    public override Query Shape(Query query)
    {
        query = query with { Filter = Filters.And(query.Filter, restriction), Projection = query.Projection ?? fields };
        if (_score is null || !Filters.HasText(query.Filter))
        {
            return query;
        }

        // Not every server keeps the other fields when a find asks for the score without listing them. This stage always does.
        return query.Projection is { } listed && FieldSets.ListsWanted(listed)
            ? query with { Projection = new BsonDocument(listed).Set(_score, Sorts.TextScore()) }
            : query with { Stages = [.. query.Stages ?? [], new("$addFields", new BsonDocument(_score, Sorts.TextScore()))] };
    }

    public override RowFormat<T>? DirectFormat(EntityStore store) => isEntity && store.HasListeners ? null : _format;

    public override ValueTask CompleteAsync(EntityStore store, List<T> rows, Call call) =>
        _hasReferences ? new ReferenceLoader(store, call).LoadAsync(codec, rows.Cast<object?>(), isEntity && !ArePartial) : default;

    public override async ValueTask<List<T>> FromDocumentsAsync(EntityStore store, List<BsonDocument> documents, Call call)
    {
        var rows = await ConvertAsync(store, documents, call).ConfigureAwait(false);
        await CompleteAsync(store, rows, call).ConfigureAwait(false);
        if (isEntity && store.HasListeners)
        {
            await new ListenerCalls(store, call).AfterConvertAllAsync(rows).ConfigureAwait(false);
        }

        return rows;
    }

    /// <summary>The rows before their references are loaded.</summary>
    public async ValueTask<List<T>> ConvertAsync(EntityStore store, List<BsonDocument> documents, Call call)
    {
        if (isEntity && store.HasListeners)
        {
            var listeners = new ListenerCalls(store, call);
            foreach (var document in documents)
            {
                await listeners.AfterLoadAsync(document).ConfigureAwait(false);
            }
        }

        return documents.ConvertAll(document => Transcoder.Read(codec, document, store.Collection.Name));
    }
}
