using MongoRepositories.Checking;

namespace MongoRepositories.Template;

// Checking and normalizing the stored documents.
internal sealed partial class MongoTemplate
{
    public async Task<DataReport> CheckAsync<T>(CancellationToken cancellationToken = default)
        where T : class => await new DataCheck(Begin<T>(cancellationToken)).RunAsync().ConfigureAwait(false);

    public async Task<long> NormalizeAsync<T>(CancellationToken cancellationToken = default)
        where T : class => await new DataNormalizer(Begin<T>(cancellationToken)).RunAsync().ConfigureAwait(false);
}
