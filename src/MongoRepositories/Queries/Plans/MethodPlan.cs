using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Grammar;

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
            QueryAction.Update => (await store.UpdateAsync(UpdateOf(query, store, arguments)).ConfigureAwait(false)).ModifiedCount,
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

    private UpdateIntent UpdateOf(Query query, EntityStore store, object?[] arguments)
    {
        if (Binder.Method.Special.Update is not { } position)
        {
            return DeclaredUpdate(query, new(arguments, store.Call.Services));
        }

        var update = arguments[position]
            ?? throw new ArgumentNullException(Binder.Signature.NameOf(position), $"{Binder.Signature} needs an update to apply.");
        return new(query, store.Entity.RenderUpdate(update)) { IsMany = true };
    }

    private UpdateIntent DeclaredUpdate(Query query, CallValues values) => new(query, Binder.Update!(values))
    {
        IsMany = true,
        ArrayFilters = Binder.ArrayFilters.Count == 0 ? null : Binder.ArrayFilters
            .Select(filter => new BsonDocumentArrayFilterDefinition<BsonValue>(ArrayFilter.FromWholePaths(filter(values).AsBsonDocument))),
    };
}
