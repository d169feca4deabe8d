namespace MongoRepositories;

public partial interface IMongoTemplate
{
    /// <summary>
    /// Reads all the documents that the query filters let through, writes nothing, and reports what does not load, is in another form,
    /// is missing, is unknown or refers to nothing.
    /// </summary>
    Task<DataReport> CheckAsync<T>(CancellationToken cancellationToken = default)
        where T : class => throw new NotSupportedException($"{GetType().Name} does not implement IMongoTemplate.CheckAsync.");

    /// <summary>
    /// Rewrites values in the written form, and moves those under a former name, where that loses nothing. It overwrites no concurrent
    /// write, raises no version and stamps nothing. Ids, missing and unknown elements, and documents that do not load stay as they are.
    /// </summary>
    /// <returns>The number of documents that were changed.</returns>
    Task<long> NormalizeAsync<T>(CancellationToken cancellationToken = default)
        where T : class => throw new NotSupportedException($"{GetType().Name} does not implement IMongoTemplate.NormalizeAsync.");
}
