using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Store;

/// <summary>
/// One entity in one collection, for one call. It is the only holder of the collection, and it rewrites and restricts every query that
/// it is given. The operations in <c>Reading</c> and <c>Writing</c> are its extensions.
/// </summary>
internal sealed class EntityStore(CallContext call, EntityModel entity, string? collection = null)
{
    public CallContext Call => call;

    public EntityModel Entity => entity;

    public string CollectionName => collection ?? entity.Collection;

    public (string Database, string Collection) Place => (call.Scope.Database.DatabaseNamespace.DatabaseName, CollectionName);

    /// <summary>What deletes the matches of a finished filter in place of the server, if a base repository overrides that.</summary>
    public Func<BsonDocument, CancellationToken, Task<long>>? DeleteOverride { get; init; }

    /// <summary>Whether an entity whose own class names another collection is saved in that one, and deleted from it.</summary>
    public bool FollowsSubclasses { get; init; }

    public bool HasListeners => call.Scope.Runtime.Listeners.AnyFor(entity.Document);

    /// <summary>The documents that the caller may see; null for all.</summary>
    public BsonDocument? Restriction => call.RestrictionOf(entity) is { ElementCount: > 0 } restriction ? restriction : null;

    public MongoCollectionSettings CollectionSettings => Collection.Settings;

    /// <summary>Whether the server is a sharded cluster; null if that is not known yet.</summary>
    public bool? IsBehindRouter => Routers.AreUsedBy(call.Scope.Database.Client);

    /// <summary>Where the latest rows came from, if not by the client's preference. Their references are loaded there too.</summary>
    public ReadPreference? RowSource { get; set; }

    private DriverCollection Collection => new(call.Runner, CollectionName, isDeclared: collection is null);

    /// <summary>The same store for a new call, as each run of a stream or a LINQ query is one.</summary>
    public EntityStore Later(CancellationToken token) => new(call.Later(token), entity, collection);

    /// <summary>The query after the rules. Conditions that are added to it afterwards are sent as they are.</summary>
    public Query Rewrite(in Query query) => query.Origin == FilterOrigin.Stored ? query : query with
    {
        Filter = entity.Rewriter.Filter(CollatedCaseRule.FilterOf(query.Filter, query.Origin, query.Options.Collation), query.Origin),
        Stages = query.Stages is null ? null : entity.Rewriter.Stages(query.Stages, query.Origin),
        Projection = query.Projection is null ? null : entity.Rewriter.Projection(query.Projection),
        Origin = FilterOrigin.Stored,
    };

    /// <summary>The query as it is sent: rewritten, and kept to what the caller may see whatever its collation.</summary>
    public Query AsSent(in Query query) => Rewrite(query).And(RestrictionUnder(query.Options.Collation));

    public ValueTask<List<T>> ReadAsync<T>(in Query query, RowFormat<T> format) => Collection.ReadAsync(AsRead(query), format);

    public ValueTask<List<BsonDocument>> ReadAsync(in Query query) => ReadAsync(query, RowFormat.Documents);

    public IAsyncEnumerable<List<T>> ReadBatches<T>(in Query query, RowFormat<T> format) => Collection.ReadBatches(AsRead(query), format);

    public ValueTask AggregateToCollectionAsync(in Query query) => Collection.AggregateToCollectionAsync(AsSent(query));

    /// <summary>
    /// Which of these exact ids are stored, whether or not the caller may see their documents, so that a write does not store an id
    /// twice. This is the only command without the restriction, and it gives nothing but ids.
    /// </summary>
    public async ValueTask<List<BsonValue>> FindIdsUnrestrictedAsync(BsonDocument idFilter)
    {
        var query = new Query(idFilter) { Projection = new(ElementNames.Id, 1) }.OnPrimary();
        var found = await Collection.ReadAsync(query, RowFormat.Documents).ConfigureAwait(false);
        return found.ConvertAll(document => document[ElementNames.Id]);
    }

    /// <summary>Sends writes that have been through the write steps.</summary>
    public ValueTask<BulkWriteResult<BsonDocument>> WriteAsync(List<WriteIntent> writes, BulkWriteOptions options) =>
        Collection.WriteAsync(writes.ConvertAll(ModelOf), options);

    /// <summary>Sends one such update or delete, and gives its document.</summary>
    public ValueTask<BsonDocument?> FindAndWriteAsync(TargetedIntent write, bool returnsOld) => write is UpdateIntent update
        ? Collection.FindAndUpdateAsync(FilterOf(write), WriteModels.Definition(update), WriteModels.FindOptions(update, returnsOld))
        : Collection.FindAndDeleteAsync(FilterOf(write), new() { Collation = write.Target.Options.Collation, Sort = write.Target.Sort });

    // Rows add their fields and their sort last, so the former names of those are added here.
    private Query AsRead(in Query query)
    {
        RowSource = query.Options.ReadPreference;
        var sent = AsSent(query);
        return !entity.Rewriter.HasFormerNames ? sent : sent with
        {
            Stages = CurrentNames.BeforeSort(sent.Stages ?? [], sent.Sort ?? [], entity.Document) ?? sent.Stages,
            Projection = sent.Projection is null ? null : FormerFields.AddedTo(sent.Projection, entity.Document),
        };
    }

    private BsonDocument? RestrictionUnder(Collation? collation) =>
        collation is not null && Restriction is { } restriction ? ExactTextRule.Apply(restriction) : Restriction;

    private WriteModel<BsonDocument> ModelOf(WriteIntent write) => write is TargetedIntent targeted
        ? WriteModels.Of(targeted, FilterOf(targeted))
        : new InsertOneModel<BsonDocument>(((InsertIntent)write).Document);

    // The server takes an upsert's new document, and the shard of one document, from the filter's plain equalities.
    private BsonDocument FilterOf(TargetedIntent write)
    {
        var filter = write is UpdateIntent { IsPositional: true } && RestrictionUnder(write.Target.Options.Collation) is { } restriction
            ? Rewrite(write.Target).And(ListPositions.Hide(restriction, entity.Document)).Filter
            : AsSent(write.Target).Filter;
        if (write is { IsMany: true, IsUpsert: false })
        {
            return filter;
        }

        var seedsDocument = write is UpdateIntent { IsUpsert: true, IsSave: false };
        if (seedsDocument || entity.ShardKey.Length > 0)
        {
            filter = HexIdRule.InWrittenForm(filter, field => seedsDocument || entity.ShardKey.Contains(field.Split('.')[0]));
        }

        return BsonFilter.WithoutRepeats(write.IsUpsert ? TextDateRule.ForUpsert(filter) : filter);
    }
}
