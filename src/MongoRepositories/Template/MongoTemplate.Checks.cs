using MongoRepositories.Checking;

namespace MongoRepositories.Template;

// Checking and normalizing the stored documents.
internal sealed partial class MongoTemplate
{
    public async Task<DataReport> CheckAsync<T>(CancellationToken cancellationToken = default)
        where T : class => await new DataCheck(Mapped(Begin<T>(cancellationToken))).RunAsync().ConfigureAwait(false);

    public async Task<long> NormalizeAsync<T>(CancellationToken cancellationToken = default)
        where T : class => await new DataNormalizer(Mapped(Begin<T>(cancellationToken))).RunAsync().ConfigureAwait(false);

    private static EntityStore Mapped(EntityStore store) => store.Entity.Document.IsRaw
        ? throw new InvalidOperationException(
            $"{store.Call.Runner.Method} compares documents with a class. Name one in place of BsonDocument.")
        : store;
}
