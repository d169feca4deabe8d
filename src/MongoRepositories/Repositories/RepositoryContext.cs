using MongoRepositories.Repositories;

namespace MongoRepositories;

/// <summary>What a base repository or a fragment needs to know of the repository that it is part of.</summary>
/// <typeparam name="T">The entity.</typeparam>
/// <typeparam name="TId">The type of its id.</typeparam>
public sealed class RepositoryContext<T, TId>
    where T : class
{
    internal RepositoryContext(RepositoryStores stores) => Stores = stores;

    /// <summary>The template, on the repository's database and with its mapping.</summary>
    public IMongoTemplate Template => field ??= new MongoTemplate(Stores.Scope);

    /// <summary>The collection of the entities.</summary>
    public string CollectionName => Stores.Begin(nameof(CollectionName), CancellationToken.None).CollectionName;

    internal RepositoryStores Stores { get; }
}
