using MongoDB.Driver;
using MongoRepositories.ChangeStreams;

namespace MongoRepositories.Template;

// Change streams.
internal sealed partial class MongoTemplate
{
    public IAsyncEnumerable<EntityChange<T>> WatchAsync<T>(
        FilterDefinition<T> filter,
        ChangePosition? after = null,
        Func<ChangePosition, Task>? onProgress = null,
        CancellationToken cancellationToken = default)
        where T : class
    {
        var (store, query) = (Begin<T>(cancellationToken), Matching(filter));
        return store.Watch(_ => new(query), RowsOf<T>(), after, onProgress, CancellationToken.None);
    }

    public async Task<ChangePosition> GetChangePositionAsync<T>(CancellationToken cancellationToken = default)
        where T : class => await Begin<T>(cancellationToken).CurrentPositionAsync().ConfigureAwait(false);
}
