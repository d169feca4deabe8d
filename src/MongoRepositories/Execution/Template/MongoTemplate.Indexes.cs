namespace MongoRepositories.Execution;

internal sealed partial class MongoTemplate
{
    public Task EnsureIndexesAsync(CancellationToken cancellationToken = default) => collection is null
        ? new IndexSynchronizer(scope, createsMissing: true, scope.Begin(cancellationToken)).RunAsync(scope.Model.Registered.Values).AsTask()
        : throw new InvalidOperationException($"Collection '{collection}' cannot have the indexes of every entity. Name one: EnsureIndexesAsync<T>().");

    public async Task EnsureIndexesAsync<T>(CancellationToken cancellationToken = default)
        where T : class =>
        await new IndexSynchronizer(scope, createsMissing: true, scope.Begin(cancellationToken)).RunAsync([Entity<T>()], collection).ConfigureAwait(false);
}
