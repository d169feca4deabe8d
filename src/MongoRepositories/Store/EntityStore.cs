using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoRepositories.Errors;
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

    public string CollectionName => collection ?? (IsChosen ? call.CollectionOf(entity.Document) : entity.Collection);

    /// <summary>Whether the collection is the entity's, declared or chosen, and not one that the caller has named.</summary>
    public bool IsInOwnCollection => collection is null;

    public (string Database, string Collection) Place => (call.Scope.Database.DatabaseNamespace.DatabaseName, CollectionName);

    /// <summary>What deletes the matches of a finished filter in place of the server, if a base repository overrides that.</summary>
    public Func<BsonDocument, CancellationToken, Task<long>>? DeleteOverride { get; init; }

    /// <summary>Whether an entity whose own class names another collection is saved in that one, and deleted from it.</summary>
    public bool FollowsSubclasses { get; init; }

    /// <summary>A write to this collection, as an error names it.</summary>
    public Operation WriteOperation => new("write", CollectionName, Owner: IndexOwner.Of(entity));

    public bool HasListeners => !entity.Document.IsRaw && call.Scope.Runtime.Listeners.AnyFor(entity.Document);

    /// <summary>The documents that the caller may see; null for all.</summary>
    public BsonDocument? Restriction => call.RestrictionOf(entity).Filter is { ElementCount: > 0 } restriction ? restriction : null;

    /// <summary>What a stage that reads the whole collection adds for this entity's query filters; null if none applies.</summary>
    public BsonDocument? JoinFilter =>
        call.RestrictionOf(entity) is not { HasQueryFilters: true } restriction ? null
        : entity.TypeFilter is { } own ? BsonFilter.Or([BsonFilter.Not(own), restriction.Whole])
        : restriction.Whole;

    public MongoCollectionSettings CollectionSettings => Collection.Settings;

    /// <summary>Whether the server is a sharded cluster; null if that is not known yet.</summary>
    public bool? IsBehindRouter => call.Runner.Target.DryRun is null ? Routers.AreUsedBy(call.Scope.Database.Client) : null;

    /// <summary>Where the latest rows came from, if not by the client's preference. Their references are loaded there too.</summary>
    public ReadPreference? RowSource { get; set; }

    private bool IsChosen => entity.Document.CollectionChoice is not null;

    private bool IsDeclared => IsInOwnCollection && !IsChosen;

    private DriverCollection Collection => new(call.Runner, CollectionName, IsDeclared);

    private DriverCollection Writer => new(call.Runner, CollectionName, IsDeclared, IndexOwner.Of(entity));

    /// <summary>The same store for a new call, as each run of a stream or a LINQ query is one.</summary>
    public EntityStore Later(CancellationToken token) => new(call.Later(token), entity, collection);

    /// <summary>The query after the rules. Conditions that are added to it afterwards are sent as they are.</summary>
    public Query Rewrite(in Query query) => query.Origin == FilterOrigin.Stored ? query : this.WithChosenNames(query with
    {
        Filter = entity.Rewriter.Filter(CollatedCaseRule.FilterOf(query.Filter, query.Origin, query.Options.Collation), query.Origin),
        Stages = query.Stages is null ? null : entity.Rewriter.Stages(query.Stages, query.Origin),
        Projection = query.Projection is null ? null : entity.Rewriter.Projection(query.Projection),
        Origin = FilterOrigin.Stored,
    });

    /// <summary>The query as it is sent: rewritten, and kept to what the caller may see whatever its collation.</summary>
    public Query AsSent(in Query query)
    {
        var sent = Restricted(query, Restriction).And(call.RestrictionOf(entity).Patterns);
        return sent.Stages is { } stages && JoinedCollections.AreIn(stages)
            ? sent with { Stages = new JoinedCollections(this).Restrict(stages) }
            : sent;
    }

    public ValueTask<List<T>> ReadAsync<T>(in Query query, RowFormat<T> format) =>
        Collection.ReadAsync(AsRead(query).InFullBatches(), format);

    public ValueTask<List<BsonDocument>> ReadAsync(in Query query) => ReadAsync(query, RowFormat.Documents);

    public IAsyncEnumerable<List<T>> ReadBatches<T>(in Query query, RowFormat<T> format) => Collection.ReadBatches(AsRead(query), format);

    public ValueTask AggregateToCollectionAsync(in Query query) => Writer.AggregateToCollectionAsync(ForIndexes(AsSent(query)));

    /// <summary>The size of the whole collection, unless the caller may see only a part of it.</summary>
    public ValueTask<long> EstimateCountAsync()
    {
        var obstacle = call.Transaction is not null ? "MongoDB gives no estimate in a transaction. Use Count, or ask outside it"
            : entity.TypeFilter is not null ? "the estimate would include the other classes in its collection. Use Count"
            : call.RestrictionOf(entity).HasQueryFilters
                ? "the estimate would include the documents that a query filter hides. Use Count, or ignore those filters with "
                    + "[IgnoreQueryFilters] or IgnoringFilters"
            : null;
        return obstacle is null
            ? Collection.EstimateCountAsync()
            : throw new InvalidOperationException($"{call.Runner.Method} cannot count {entity.Type.Display()}, as {obstacle}.");
    }

    /// <summary>
    /// Which of these exact ids are stored, whether or not the caller may see their documents, so that a write does not store an id
    /// twice. It goes without the restriction, so it gives nothing but ids.
    /// </summary>
    public async ValueTask<List<BsonValue>> FindIdsUnrestrictedAsync(BsonDocument idFilter, long? limit = null)
    {
        var query = new Query(idFilter) { Projection = new(ElementNames.Id, 1), Limit = limit }.OnPrimary();
        var found = await Collection.ReadAsync(query, RowFormat.Documents).ConfigureAwait(false);
        return found.ConvertAll(document => document[ElementNames.Id]);
    }

    /// <summary>The highest number above 0 at a path, or 0. A sequence must pass those of hidden documents too.</summary>
    public async ValueTask<long> FindHighestUnrestrictedAsync(string path)
    {
        var isInRange = new BsonDocument { { "$gt", 0 }, { "$lte", long.MaxValue } };
        var query = new Query(new BsonDocument(path, isInRange)) { Projection = new(path, 1), Sort = new(path, -1), Limit = 1 };
        var found = await Collection.ReadAsync(query.OnPrimary(), RowFormat.Documents).ConfigureAwait(false);
        return found is [var highest] ? path.Split('.').Aggregate((BsonValue)highest, (owner, name) => owner[name]).ToInt64() : 0;
    }

    /// <summary>Opens a change stream. The query is on events, so the caller puts what <see cref="AsSent"/> gives into it.</summary>
    public ValueTask<IChangeStreamCursor<T>> WatchEventsAsync<T>(in Query query, IBsonSerializer<T> events, ChangeStreamOptions options) =>
        Collection.WatchAsync(query, events, options);

    /// <summary>Sends writes that have been through the write steps.</summary>
    public ValueTask<BulkWriteResult<BsonDocument>> WriteAsync(List<WriteIntent> writes, BulkWriteOptions options)
    {
        var requests = writes.ConvertAll(ModelOf);
        var sending = Writer.WriteAsync(requests, logged: requests[writes[0] is UpdateIntent { IsGuard: true } ? 1 : 0], options);
        return writes[0] is DeleteIntent { Marking: not null } ? WriteModels.CountedAsDeletesAsync(sending) : sending;
    }

    /// <summary>Sends such writes as <see cref="CountedWrites"/>.</summary>
    public ValueTask<long[]?> TryWriteCountingEachAsync(List<WriteIntent> writes, BsonValue? comment) =>
        Writer.TryWriteCountingEachAsync(writes.ConvertAll(ModelOf), comment);

    /// <summary>Sends one such update or delete, and gives its document.</summary>
    public ValueTask<BsonDocument?> FindAndWriteAsync(TargetedIntent write, bool returnsOld) => write switch
    {
        UpdateIntent update => FindAndModifyAsync(update, returnsOld),
        DeleteIntent { Marking: not null } delete => FindAndModifyAsync(delete.AsUpdate(), returnsOld: true),
        _ => Collection.FindAndDeleteAsync(FilterOf(write), new() { Collation = write.Target.Options.Collation, Sort = write.Target.Sort }),
    };

    private ValueTask<BsonDocument?> FindAndModifyAsync(UpdateIntent update, bool returnsOld)
    {
        if (entity.Rewriter.HasFormerNames && update.Target.Projection is { } fields)
        {
            update = update with { Target = update.Target with { Projection = FormerFields.AddedTo(fields, entity.Document) } };
        }

        return Writer.FindAndUpdateAsync(FilterOf(update), WriteModels.Definition(update), WriteModels.FindOptions(update, returnsOld));
    }

    private Query Restricted(in Query query, BsonDocument? restriction)
    {
        var restricted = Rewrite(query).And(restriction);
        return query.Options.Collation is not null && entity.TypeFilter is { } type
            ? restricted.And(ExactTextRule.Split(type).Patterns)
            : restricted;
    }

    private Query ForIndexes(in Query query, bool isPositional = false)
    {
        // One more condition on a list could change which item $ stands for.
        isPositional |= query.Projection?.Names.Any(name => name.EndsWith('$')) == true;
        var filter = isPositional ? query.Filter : entity.Indexes.SparseLists.WithSeeks(query.Filter);
        return query with
        {
            Filter = entity.Rewriter.ForIndexes(filter, isPositional),
            Stages = query.Stages is null ? null : entity.Rewriter.ForIndexes(query.Stages),
        };
    }

    private Query ForIndexes(TargetedIntent write) => write is ReplaceIntent or UpdateIntent { IsSave: true }
        ? write.Target
        : ForIndexes(write.Target, write is UpdateIntent { IsPositional: true });

    // Rows add their fields and their sort last, so the former names of those are added here.
    private Query AsRead(in Query query)
    {
        RowSource = query.Options.ReadPreference;
        var sent = ForIndexes(AsSent(query).WithRangesInFilter());
        return !entity.Rewriter.HasFormerNames ? sent : sent with
        {
            Stages = CurrentNames.BeforeSort(sent.Stages ?? [], sent.Sort ?? [], entity.Document) ?? sent.Stages,
            Projection = sent.Projection is null ? null : FormerFields.AddedTo(sent.Projection, entity.Document),
        };
    }

    private WriteModel<BsonDocument> ModelOf(WriteIntent write) => write is TargetedIntent targeted
        ? ModelOf(targeted)
        : new InsertOneModel<BsonDocument>(((InsertIntent)write).Document);

    private WriteModel<BsonDocument> ModelOf(TargetedIntent write)
    {
        // A save by an id that is no text needs no collation to use its index, and is spared the patterns.
        var isSave = write is ReplaceIntent or UpdateIntent { IsSave: true };
        if (isSave && call.RestrictionOf(entity) is { Patterns: not null, HasOnlyEqualities: true }
            && write.Target.Filter.GetValue(ElementNames.Id, null) is not (null or BsonString or BsonDocument))
        {
            var exact = write.Target with { Options = write.Target.Options with { Collation = Collation.Simple } };
            return WriteModels.Of(write with { Target = exact }, FilterOf(write, patterns: null));
        }

        return WriteModels.Of(write, FilterOf(write));
    }

    private BsonDocument FilterOf(TargetedIntent write) => FilterOf(write, call.RestrictionOf(entity).Patterns);

    // The server takes an upsert's new document, and the shard of one document, from the filter's plain equalities.
    private BsonDocument FilterOf(TargetedIntent write, BsonDocument? patterns)
    {
        var filter = Restricted(ForIndexes(write), WithoutPositions(Restriction)).Filter;
        patterns = WithoutPositions(patterns);
        if (write is { IsMany: true, IsUpsert: false })
        {
            return BsonFilter.And(filter, patterns);
        }

        var seedsDocument = write is UpdateIntent { IsUpsert: true, IsSave: false };
        if (seedsDocument || entity.ShardKey.Length > 0)
        {
            filter = seedsDocument ? HexIdRule.InWrittenForm(filter, _ => true) : HexIdRule.InWrittenForm(filter, IsInShardKey);
        }

        // Where the caller and a query filter both test a field, all that is asked of it goes into one condition.
        var hasRepeats = filter.Contains("$and");
        filter = BsonFilter.WithoutRepeats(write.IsUpsert ? TextDateRule.ForUpsert(filter) : filter);
        return hasRepeats && patterns is not null ? ExactTextRule.Merge(filter, patterns) : BsonFilter.And(filter, patterns);

        BsonDocument? WithoutPositions(BsonDocument? conditions) => write is UpdateIntent { IsPositional: true } && conditions is not null
            ? ListPositions.Hide(conditions, entity.Document)
            : conditions;
    }

    private bool IsInShardKey(string field) => entity.ShardKey.Contains(field.Split('.')[0]);
}
