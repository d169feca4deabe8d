namespace MongoRepositories;

public partial interface IMongoTemplate
{
    /// <summary>This template, without the named query filters. With no name, it is without all but the tenant's.</summary>
    /// <param name="names">Those of <see cref="QueryFilterNames"/>, or those that were given to <c>AddQueryFilter</c>.</param>
    /// <exception cref="ArgumentException">No query filter has one of the names.</exception>
    IMongoTemplate IgnoringFilters(params string[] names) =>
        throw new NotSupportedException($"{GetType().Name} does not implement IMongoTemplate.IgnoringFilters.");
}
