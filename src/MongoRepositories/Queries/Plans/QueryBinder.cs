using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Execution;
using MongoRepositories.Grammar;

namespace MongoRepositories.Queries;

/// <summary>Everything about a method's query that is known in advance. A call only adds its arguments.</summary>
internal sealed record QueryBinder(MethodSignature Signature, QueryMethod Method, Condition Filter)
{
    public BsonDocument? Sort { get; init; }

    public QueryOptions Options { get; init; } = QueryOptions.None;

    /// <summary>The query for all the matches that the call may see; a page is cut from it later.</summary>
    public async ValueTask<Query> BindAsync(EntityStore store, object?[] arguments, Call call)
    {
        var (special, page) = (Method.Special, PageIn(arguments));
        var sort = Sorts.Merge(Sort, page?.Sort ?? Argument<Sort>(arguments, special.Sort), store.Entity.Document);
        return new Query(await Filter.BindAsync(store, arguments, call).ConfigureAwait(false))
        {
            Sort = page is null ? sort : Sorts.Stable(sort),
            Limit = Method.Top ?? Argument<Limit>(arguments, special.Limit).Count,
            Options = Argument<Collation>(arguments, special.Collation) is { } collation ? Options with { Collation = collation } : Options,
        };
    }

    public PageRequest? PageIn(object?[] arguments) => Argument<PageRequest>(arguments, Method.Special.Page);

    public CancellationToken TokenIn(object?[] arguments) => Argument<CancellationToken>(arguments, Method.Special.Cancellation);

    public static T? Argument<T>(object?[] arguments, int? position) => position is { } index && arguments[index] is T given ? given : default;
}
