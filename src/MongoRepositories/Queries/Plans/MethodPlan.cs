using MongoRepositories.Execution;
using MongoRepositories.Grammar;

namespace MongoRepositories.Queries;

/// <summary>A query method, ready to run.</summary>
internal abstract class MethodPlan(QueryBinder binder)
{
    private readonly string _name = binder.Signature.Method.Name;

    public QueryBinder Binder => binder;

    /// <summary>Gives the method's result, without its task.</summary>
    public ValueTask<object?> RunAsync(EntityStore store, object?[] arguments) =>
        RunAsync(store, arguments, store.Scope.Begin(binder.TokenIn(arguments), _name));

    protected abstract ValueTask<object?> RunAsync(EntityStore store, object?[] arguments, Call call);
}

/// <summary>A method that returns no rows, only how many documents it found or changed.</summary>
internal sealed class OutcomePlan(QueryBinder binder) : MethodPlan(binder)
{
    protected override async ValueTask<object?> RunAsync(EntityStore store, object?[] arguments, Call call)
    {
        var query = await Binder.BindAsync(store, arguments, call).ConfigureAwait(false);
        var count = Binder.Method.Action switch
        {
            QueryAction.Exists => await store.ExistsAsync(query, call).ConfigureAwait(false) ? 1 : 0,
            QueryAction.Delete => await store.DeleteAsync(query, call).ConfigureAwait(false),
            QueryAction.Update => (await store
                .UpdateAsync(query, Binder.Update!(new(arguments, store.Scope.Services)), new(Many: true), call)
                .ConfigureAwait(false)).ModifiedCount,
            QueryAction.Aggregate => await store.Collection.RunForEffectAsync(store.Restrict(query, call), call).ConfigureAwait(false),
            _ => await store.CountAsync(query, call).ConfigureAwait(false),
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
}
