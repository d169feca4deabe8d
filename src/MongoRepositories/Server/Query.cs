using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Server;

/// <summary>The options that a method can ask for.</summary>
internal sealed record QueryOptions
{
    public static QueryOptions None { get; } = new();

    public Collation? Collation { get; init; }

    public BsonValue? Hint { get; init; }

    public ReadPreference? ReadPreference { get; init; }

    public TimeSpan? MaxTime { get; init; }

    public BsonValue? Comment { get; init; }

    public int? BatchSize { get; init; }

    public bool? AllowDiskUse { get; init; }
}

/// <summary>Which documents a command is for, in stored names. A read is sent as a find, unless it has stages.</summary>
internal readonly record struct Query(BsonDocument Filter)
{
    // What a server puts in its first reply unless it is told otherwise, and more rows than fit in any reply.
    private const int FirstBatch = 101;
    private const int FullBatch = 1_000_000;

    // The most of a filter that is repeated in each range.
    private const int MostRepeatedBytes = 8 << 10;

    private static readonly QueryOptions FullBatches = new() { BatchSize = FullBatch };

    public Query(RenderedFilter filter)
        : this(filter.Document) => Origin = filter.Origin;

    /// <summary>How its filter and its stages were written.</summary>
    public FilterOrigin Origin { get; init; }

    public BsonDocument? Sort { get; init; }

    public long Skip { get; init; }

    public long? Limit { get; init; }

    /// <summary>Whether it is a page, whose sort ends in the id only to break ties.</summary>
    public bool IsPage { get; init; }

    /// <summary>For a read, ranges of stored sort keys. A match must be in one of them.</summary>
    public IReadOnlyList<BsonDocument>? Ranges { get; init; }

    public BsonDocument? Projection { get; init; }

    /// <summary>What the matches go through before they are sorted and cut.</summary>
    public IReadOnlyList<BsonDocument>? Stages { get; init; }

    public QueryOptions Options { get; init; } = QueryOptions.None;

    public bool IsFind => Stages is null && Skip <= int.MaxValue && Limit is null or <= int.MaxValue;

    /// <summary>A query for exactly these stored values, which no rule changes.</summary>
    public static Query Exactly(BsonDocument filter) => new(filter) { Origin = FilterOrigin.Stored };

    public Query And(BsonDocument? condition) => this with { Filter = BsonFilter.And(Filter, condition) };

    /// <summary>For a read that a write depends on, which a lagging secondary must not answer.</summary>
    public Query OnPrimary() => this with { Options = Options with { ReadPreference = ReadPreference.Primary } };

    /// <summary>Whether it asks for all its matches in full batches, and for nothing else.</summary>
    public bool IsPlainList => this is { Projection: null, Sort: null, Skip: 0, Limit: null } && ReferenceEquals(Options, FullBatches);

    /// <summary>For a read whose rows are all kept, so that each reply may as well be full.</summary>
    public Query InFullBatches() => Limit < FirstBatch || Options.BatchSize is not null ? this : this with
    {
        Options = ReferenceEquals(Options, QueryOptions.None) ? FullBatches : Options with { BatchSize = FullBatch },
    };

    /// <summary>
    /// Puts the finished filter into each range. The server then finds the best index for each on its own. Beside the filter, it would
    /// try only a few combinations of indexes, and often not the one that is in order.
    /// </summary>
    public Query WithRangesInFilter() => Ranges is null ? this : this with { Filter = InRanges(Filter, Ranges), Ranges = null };

    public List<BsonDocument> ToPipeline()
    {
        IEnumerable<BsonDocument?> tail =
        [
            Sort is { ElementCount: > 0 } ? new("$sort", Sort) : null,
            Skip > 0 ? new("$skip", Skip) : null,
            Limit is { } limit ? new("$limit", limit) : null,
            Projection is null ? null : Pipelines.Project(Projection),
        ];
        return [.. Pipelines.Filtered(Stages ?? [], Filter), .. tail.OfType<BsonDocument>()];
    }

    private static BsonDocument InRanges(BsonDocument filter, IReadOnlyList<BsonDocument> ranges) =>
        BsonSize.Of(filter, Limits.QueryDepth) <= MostRepeatedBytes
            ? BsonFilter.Or([.. ListAlternatives.Of(filter).SelectMany(_ => ranges, (one, range) => BsonFilter.And(one, range))])
            : BsonFilter.And(filter, BsonFilter.Or(ranges));
}
