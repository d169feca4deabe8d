using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.GridFS;

namespace MongoRepositories.Template;

internal sealed partial class MongoTemplate
{
    // MongoDB lists nothing inside a transaction, so this goes without its session.
    public async Task<IReadOnlyList<string>> ListCollectionNamesAsync(CancellationToken cancellationToken = default)
    {
        var names = await Begin(cancellationToken).RunAsync(
            new("listing of collections"),
            (_, token) => scope.Database.ListCollectionNames(null, token).ToList(token),
            async (_, token) => await (await scope.Database.ListCollectionNamesAsync(null, token).ConfigureAwait(false))
                .ToListAsync(token).ConfigureAwait(false)).ConfigureAwait(false);
        names.Sort(StringComparer.Ordinal);
        return names;
    }

    public async Task<bool> CollectionExistsAsync(string name, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(name);
        return (await ListCollectionNamesAsync(cancellationToken).ConfigureAwait(false)).Contains(name);
    }

    public Task CreateCollectionAsync(
        string name, CreateCollectionOptions? options = null, CancellationToken cancellationToken = default)
    {
        var mapped = WithMappedValidator(options);
        return Begin(cancellationToken).InSessionAsync(
            new("creation", CheckedName(name)),
            (session, token) => scope.Database.CreateCollection(session, name, mapped, token),
            (session, token) => scope.Database.CreateCollectionAsync(session, name, mapped, token));
    }

    public Task DropCollectionAsync(string name, CancellationToken cancellationToken = default) => Begin(cancellationToken).InSessionAsync(
        new("drop", DroppableName(name)),
        (session, token) => scope.Database.DropCollection(session, name, token),
        (session, token) => scope.Database.DropCollectionAsync(session, name, token));

    public Task<BsonDocument> ExecuteCommandAsync(BsonDocument command, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(command);
        var name = command.Names.FirstOrDefault() ?? throw new ArgumentException("The command is empty.", nameof(command));
        var runner = Begin(cancellationToken);
        return runner.InSessionAsync<BsonDocument>(new($"command '{name}'"), (session, token) => runner.IsAsync
            ? new(scope.Database.RunCommandAsync<BsonDocument>(session, command, ReadPreference.Primary, token))
            : new(scope.Database.RunCommand<BsonDocument>(session, command, ReadPreference.Primary, token)));
    }

    public Task<TResult> ExecuteAsync<TResult>(
        Func<IMongoDatabase, IClientSessionHandle, Task<TResult>> work, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(work);
        return Begin(cancellationToken)
            .InSessionAsync<TResult>(new("callback"), session => new(Blocking.Suspend(() => work(scope.Database, session))));
    }

    public Task<TResult> ExecuteAsync<T, TResult>(
        Func<IMongoCollection<BsonDocument>, IClientSessionHandle, Task<TResult>> work, CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(work);
        var name = GetCollectionName<T>();
        var documents = scope.Database.GetCollection<BsonDocument>(name);
        var operation = new Operation("callback", name, Owner: IndexOwner.Of(Entity<T>()));
        return Begin(cancellationToken)
            .InSessionAsync<TResult>(operation, session => new(Blocking.Suspend(() => work(documents, session))));
    }

    public IGridFSBucket GetGridFSBucket(GridFSBucketOptions? options = null) => new GridFSBucket(scope.Database, options);
}
