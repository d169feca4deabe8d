using MongoDB.Driver;
using MongoRepositories;

namespace WebApi;

/// <summary>Every delete of a repository ends here. The query filter in Program.cs hides what it marks.</summary>
public class SoftDeleting<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context) where T : class
{
    protected override async Task<long> DeleteWhereAsync(FilterDefinition<T> filter, CancellationToken cancellationToken) =>
        (await Template.UpdateMultiAsync(filter, Builders<T>.Update.Set(nameof(Person.Deleted), true), cancellationToken)).ModifiedCount;
}
