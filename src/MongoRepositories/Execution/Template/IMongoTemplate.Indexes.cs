namespace MongoRepositories;

public partial interface IMongoTemplate
{
    /// <summary>Creates the missing indexes of every registered entity. One that conflicts with an existing index is an error.</summary>
    Task EnsureIndexesAsync(CancellationToken cancellationToken = default);

    /// <summary>Creates the missing indexes of one class, registered or not.</summary>
    Task EnsureIndexesAsync<T>(CancellationToken cancellationToken = default)
        where T : class;
}
