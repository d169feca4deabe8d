using MongoRepositories.ChangeStreams;

namespace MongoRepositories.Queries;

/// <summary>A method that streams the changes of its matches.</summary>
internal sealed class WatchPlan<T>(QueryBinder binder, Rows<T> rows) : MethodPlan(binder)
    where T : class
{
    public override ValueTask<object?> RunAsync(EntityStore store, object?[] arguments) => new(store.Watch(
        later => Binder.BindAsync(later, arguments),
        rows,
        QueryBinder.Argument<ChangePosition>(arguments, Binder.Method.Special.After),
        QueryBinder.Argument<Func<ChangePosition, Task>>(arguments, Binder.Method.Special.Progress),
        CancellationToken.None));
}
