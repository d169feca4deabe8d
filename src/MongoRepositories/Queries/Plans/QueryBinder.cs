using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Grammar;

namespace MongoRepositories.Queries;

/// <summary>Everything about a method's query that is known in advance. A call only adds its arguments.</summary>
internal sealed record QueryBinder(MethodSignature Signature, QueryMethod Method, Condition Filter)
{
    public FilterOrigin Origin { get; init; }

    public BsonDocument? Sort { get; init; }

    public QueryOptions Options { get; init; } = QueryOptions.None;

    public BsonTemplate? Fields { get; init; }

    public BsonTemplate? Update { get; init; }

    public IReadOnlyList<BsonTemplate> ArrayFilters { get; init; } = [];

    public NearSearch? Near { get; init; }

    public DeclaredPipeline? Pipeline { get; init; }

    private bool HasConditions => Method.Branches.Count > 0 || Origin == FilterOrigin.Declared;

    /// <summary>The query for all the matches; a page is cut from it later.</summary>
    public async ValueTask<Query> BindAsync(EntityStore store, object?[] arguments)
    {
        if (Method.Action is QueryAction.Delete or QueryAction.Update && IsEveryConditionSkipped(arguments))
        {
            throw new ArgumentException(
                $"{Signature} would change every document, as [SkipIfNull] has left it no condition. Pass a value for one of them.");
        }

        var (special, page) = (Method.Special, PageIn(arguments));
        var sort = page?.Sort ?? Argument<Sort>(arguments, special.Sort);
        var query = new Query(await Filter.BindAsync(store, arguments).ConfigureAwait(false))
        {
            Origin = Origin,
            Limit = Method.Top ?? Argument<Limit>(arguments, special.Limit).Count,
            Projection = Fields?.Invoke(new(arguments, store.Call.Services)) is BsonDocument { ElementCount: > 0 } fields ? fields : null,
            Options = Argument<Collation>(arguments, special.Collation) is { } collation ? Options with { Collation = collation } : Options,
        };
        if (Pipeline is not null)
        {
            return Pipeline.Apply(query, new(arguments, store.Call.Services), sort, isPaged: page is not null);
        }

        query = query with { Sort = Sorts.Merge(Sort, sort, store.Entity.Document) };
        if (special.Text is { } text && !Signature.IsSkipped(arguments, text))
        {
            query = Searching(query, (TextCriteria)Signature.Required(arguments[text], text));
        }

        // Distinct values break their own ties, once they are grouped.
        var isGrouped = Method is { Distinct: true, Selected: not null };
        query = Near?.Apply(query, arguments, store.Call.Mapping, isReordered: isGrouped || page is not null) ?? query;
        return page is null || isGrouped ? query : query with { Sort = Sorts.Stable(query.Sort) };
    }

    /// <summary>The method's update, for the matches of its bound query.</summary>
    public UpdateIntent BindUpdate(EntityStore store, Query query, object?[] arguments)
    {
        if (Method.Special.Update is { } position)
        {
            var update = arguments[position]
                ?? throw new ArgumentNullException(Signature.NameOf(position), $"{Signature} needs an update to apply.");
            return new(query, store.Entity.RenderUpdate(update)) { IsMany = !Method.UpdatesOne };
        }

        var values = new CallValues(arguments, store.Call.Services);
        return new(query, Update!(values))
        {
            IsMany = !Method.UpdatesOne,
            ArrayFilters = ArrayFilters.Count == 0 ? null : ArrayFilters.Select(filter =>
                new BsonDocumentArrayFilterDefinition<BsonValue>(ArrayFilter.FromWholePaths(filter(values).AsBsonDocument))),
        };
    }

    public PageRequest? PageIn(object?[] arguments) => Argument<PageRequest>(arguments, Method.Special.Page);

    public CancellationToken TokenIn(object?[] arguments) => Argument<CancellationToken>(arguments, Method.Special.Cancellation);

    public static T? Argument<T>(object?[] arguments, int? position) =>
        position is { } index && arguments[index] is T given ? given : default;

    private bool IsEveryConditionSkipped(object?[] arguments) => Method.Special.Text is { } text
        ? Signature.IsSkipped(arguments, text) && (Filter.IsSkipped(arguments) || !HasConditions)
        : Filter.IsSkipped(arguments);

    // Unless another order is asked for, the best match comes first.
    private Query Searching(Query query, TextCriteria text) => query with
    {
        Filter = BsonFilter.And(text.ToFilter(), query.Filter),
        Sort = query.Sort is null && Method is { Action: QueryAction.Find, Result.Kind: not ResultKind.Window } or { UpdatesOne: true }
            ? new("_score", Sorts.TextScore())
            : query.Sort,
    };
}
