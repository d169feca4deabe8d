namespace MongoRepositories;

public partial interface IMongoTemplate
{
    /// <summary>The number of documents by the collection's metadata, which takes the same time however many there are.</summary>
    /// <exception cref="InvalidOperationException">
    /// A query filter applies, the class shares its collection with a base class, or the call is in a transaction.
    /// </exception>
    Task<long> EstimatedCountAsync<T>(CancellationToken cancellationToken = default)
        where T : class => throw new NotSupportedException($"{GetType().Name} does not implement IMongoTemplate.EstimatedCountAsync.");
}
