using MongoDB.Driver;

namespace MongoRepositories;

public partial interface IMongoTemplate
{
    /// <summary>The different values of a property path, or of its items, among the matches: ascending, and without null.</summary>
    Task<IReadOnlyList<TValue>> DistinctAsync<T, TValue>(
        string property, FilterDefinition<T>? filter = null, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>
    /// Runs a pipeline on what the query filters let through. One that ends in <c>$out</c> or <c>$merge</c> gives no rows.
    /// </summary>
    Task<IReadOnlyList<TResult>> AggregateAsync<T, TResult>(
        PipelineDefinition<T, TResult> pipeline, CancellationToken cancellationToken = default)
        where T : class;

    /// <summary>
    /// Runs inserts, updates and deletes in order, and stops at a failure. Neighbouring inserts are one <see cref="InsertAllAsync"/>.
    /// A replacement is refused, as it could not check the version: use <see cref="SaveAllAsync"/>.
    /// </summary>
    Task<BulkResult<T>> BulkWriteAsync<T>(IEnumerable<WriteModel<T>> requests, CancellationToken cancellationToken = default)
        where T : class;
}
