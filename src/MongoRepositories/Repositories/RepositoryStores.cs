using MongoDB.Bson;

namespace MongoRepositories.Repositories;

/// <summary>Gives each call of one resolved repository its store.</summary>
internal sealed class RepositoryStores(DatabaseScope scope, EntityModel entity)
{
    public DatabaseScope Scope => scope;

    public EntityModel Entity => entity;

    /// <inheritdoc cref="EntityStore.DeleteOverride"/>
    public Func<BsonDocument, CancellationToken, Task<long>>? DeleteOverride { get; set; }

    public EntityStore Begin(string method, CancellationToken token) =>
        new(scope.Begin(method, token), entity) { DeleteOverride = DeleteOverride };
}
