using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>A query method, ready to run.</summary>
internal abstract class MethodPlan(QueryBinder binder)
{
    public string Name { get; } = binder.Signature.Method.Name;

    public QueryBinder Binder => binder;

    /// <summary>Gives the method's result, without its task.</summary>
    public abstract ValueTask<object?> RunAsync(EntityStore store, object?[] arguments);
}

/// <summary>A method that returns no rows, only how many documents it found or changed.</summary>
internal sealed class OutcomePlan(QueryBinder binder) : MethodPlan(binder)
{
    public override async ValueTask<object?> RunAsync(EntityStore store, object?[] arguments)
    {
        var query = await Binder.BindAsync(store, arguments).ConfigureAwait(false);
        var count = Binder.Method.Action switch
        {
            QueryAction.Exists => await store.ExistsAsync(query).ConfigureAwait(false) ? 1 : 0,
            QueryAction.Delete => await store.DeleteAsync(query).ConfigureAwait(false),
            QueryAction.Update => await UpdateAsync(store, query, arguments).ConfigureAwait(false),
            QueryAction.Aggregate => await store.RunForEffectAsync(query).ConfigureAwait(false),
            _ when Binder.Method.IsEstimate => await store.EstimateCountAsync().ConfigureAwait(false),
            _ => await store.CountAsync(query).ConfigureAwait(false),
        };
        return Binder.Method.Result.Kind switch
        {
            ResultKind.Boolean => count > 0,
            ResultKind.Int64 => count,
            ResultKind.Int32 => count <= int.MaxValue
                ? (int)count
                : throw new OverflowException($"{Binder.Signature} counted more than an int holds. Return long."),
            _ => (object?)null,
        };
    }

    private async ValueTask<long> UpdateAsync(EntityStore store, Query query, object?[] arguments)
    {
        if (!Binder.Method.UpdatesOne)
        {
            return (await store.UpdateAsync(Binder.BindUpdate(store, query, arguments)).ConfigureAwait(false)).ModifiedCount;
        }

        // Only findAndModify takes a sort on every supported server.
        var update = Binder.BindUpdate(store, query with { Projection = new(ElementNames.Id, 1) }, arguments);
        return await store.FindAndUpdateDocumentAsync(update).ConfigureAwait(false) is null ? 0 : 1;
    }
}
