using System.Runtime.CompilerServices;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>A method that returns rows, in any of the shapes.</summary>
internal sealed class RowsPlan<TRow>(QueryBinder binder, Rows<TRow> rows) : MethodPlan(binder)
{
    private Func<List<TRow>, MappingModel, object> Collect =>
        field ??= ReferenceSets.ResultBuilder<TRow>(ReflectedType.Of(Binder.Method.Result.Type), Origin);

    private string Origin => field ??= Binder.Signature.ToString();

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public override async ValueTask<object?> RunAsync(EntityStore store, object?[] arguments)
    {
        var (method, page) = (Binder.Method, Binder.PageIn(arguments));
        if (method.Result.Kind == ResultKind.Stream)
        {
            return Stream(store, arguments);
        }

        var query = await Binder.BindAsync(store, arguments).ConfigureAwait(false);
        return (method.Result.Kind, method.Action) switch
        {
            (ResultKind.Page, _) => await store.PageAsync(query, rows, Required(page)).ConfigureAwait(false),
            (ResultKind.Slice, _) => await store.SliceAsync(query, rows, Required(page)).ConfigureAwait(false),
            (ResultKind.Window, _) => await store
                .WindowAsync(method.Special.Page is null ? query : Sized(query, Required(page)), rows, PositionIn(arguments), Origin)
                .ConfigureAwait(false),
            (ResultKind.Collection, QueryAction.Delete) =>
                Collect(await store.FindAndDeleteAllAsync(query, rows).ConfigureAwait(false), store.Call.Mapping),
            (ResultKind.Collection, _) =>
                Collect(await store.FindAsync(page is null ? query : query.Cut(page), rows).ConfigureAwait(false), store.Call.Mapping),
            (_, QueryAction.Delete) => One(await store.FindAndDeleteOneAsync(query, rows).ConfigureAwait(false), query),
            (_, QueryAction.Update) => One(await UpdateOneAsync(store, query, arguments).ConfigureAwait(false), query),
            _ => One(
                await store.FindOnlyAsync(method.Top is null ? query : query with { Limit = 1 }, rows, Origin).ConfigureAwait(false),
                query),
        };
    }

    private ValueTask<List<TRow>> UpdateOneAsync(EntityStore store, Query query, object?[] arguments) =>
        store.FindAndUpdateAsync(Binder.BindUpdate(store, rows.Shape(query), arguments), rows);

    private IAsyncEnumerable<TRow> Stream(EntityStore store, object?[] arguments) => store.Stream(
        async later =>
        {
            var query = await Binder.BindAsync(later, arguments).ConfigureAwait(false);
            return Binder.PageIn(arguments) is { } page ? query.Cut(page) : query;
        },
        rows,
        CancellationToken.None);

    private PageRequest Required(PageRequest? page) => page ?? throw new ArgumentNullException(
        Binder.Signature.NameOf(Binder.Method.Special.Page!.Value),
        $"{Origin} needs to know which page to read. Pass PageRequest.Of(page, size).");

    private ScrollPosition? PositionIn(object?[] arguments) =>
        QueryBinder.Argument<ScrollPosition>(arguments, Binder.Method.Special.Scroll);

    private Query Sized(Query query, PageRequest page) => page.Offset == 0
        ? query with { Limit = Math.Min(page.Size, query.Limit ?? page.Size) }
        : throw new ArgumentException(
            $"{Origin} scrolls by position, so it has no {(page.Page > 0 ? $"page {page.Page}" : "offset")}. "
                + "Ask for page 0, and pass a window's Next.",
            Binder.Signature.NameOf(Binder.Method.Special.Page!.Value));

    // $count gives no document at all when it has counted nothing.
    private object? One(List<TRow> found, Query query) => found switch
    {
        [var only] => only,
        _ when default(TRow) is null || (query.Stages is [.., var last] && last.Contains("$count")) => default(TRow),
        _ => throw new IncorrectResultSizeException(
            $"{Origin} found nothing, and {typeof(TRow).Display()} cannot be null. Return {typeof(TRow).Display()}? instead."),
    };
}
