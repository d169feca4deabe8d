using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.GridFS;

namespace MongoRepositories.Execution;

internal sealed partial class MongoTemplate
{
    // MongoDB lists nothing inside a transaction, so this goes without its session.
    public async Task<IReadOnlyList<string>> ListCollectionNamesAsync(CancellationToken cancellationToken = default)
    {
        var names = await scope.RunAsync(
            new("listing of collections"),
            _ => scope.Database.ListCollectionNames(null, cancellationToken).ToList(cancellationToken),
            async _ => await (await scope.Database.ListCollectionNamesAsync(null, cancellationToken).ConfigureAwait(false))
                .ToListAsync(cancellationToken).ConfigureAwait(false),
            scope.Begin(cancellationToken)).ConfigureAwait(false);
        names.Sort(StringComparer.Ordinal);
        return names;
    }

    public async Task<bool> CollectionExistsAsync(string name, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(name);
        return (await ListCollectionNamesAsync(cancellationToken).ConfigureAwait(false)).Contains(name);
    }

    public Task CreateCollectionAsync(
        string name, CreateCollectionOptions? options = null, CancellationToken cancellationToken = default) =>
        InSessionAsync(
            new("creation", CheckedName(name)),
            session => scope.Database.CreateCollection(session, name, options, cancellationToken),
            session => scope.Database.CreateCollectionAsync(session, name, options, cancellationToken),
            cancellationToken);

    public Task DropCollectionAsync(string name, CancellationToken cancellationToken = default) => InSessionAsync(
        new("drop", CheckedName(name)),
        session => scope.Database.DropCollection(session, name, cancellationToken),
        session => scope.Database.DropCollectionAsync(session, name, cancellationToken),
        cancellationToken);

    public Task<BsonDocument> ExecuteCommandAsync(BsonDocument command, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(command);
        return InSessionAsync(
            new($"command '{command.Names.FirstOrDefault() ?? throw new ArgumentException("The command is empty.", nameof(command))}'"),
            (session, isAsync) => isAsync
                ? scope.Database.RunCommandAsync<BsonDocument>(session, command, ReadPreference.Primary, cancellationToken)
                : Task.FromResult(scope.Database.RunCommand<BsonDocument>(session, command, ReadPreference.Primary, cancellationToken)),
            cancellationToken);
    }

    public Task<TResult> ExecuteAsync<TResult>(
        Func<IMongoDatabase, IClientSessionHandle, Task<TResult>> work, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(work);
        return InSessionAsync(new("callback"), (session, _) => work(scope.Database, session), cancellationToken);
    }

    public Task<TResult> ExecuteAsync<T, TResult>(
        Func<IMongoCollection<BsonDocument>, IClientSessionHandle, Task<TResult>> work, CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(work);
        var name = GetCollectionName<T>();
        var documents = scope.Database.GetCollection<BsonDocument>(name);
        return InSessionAsync(new("callback", name), (session, _) => work(documents, session), cancellationToken);
    }

    public IGridFSBucket GetGridFSBucket(GridFSBucketOptions? options = null) => new GridFSBucket(scope.Database, options);

    /// <summary>Runs work in the transaction's session, or else in one of its own. Its flag says whether it may be asynchronous.</summary>
    private async Task<TResult> InSessionAsync<TResult>(
        Operation operation, Func<IClientSessionHandle, bool, Task<TResult>> work, CancellationToken token,
        [CallerMemberName] string method = "")
    {
        var (call, client) = (scope.Begin(token, method), scope.Database.Client);
        token.ThrowIfCancellationRequested();
        return await scope.RunAsync(operation, joined => Blocking.Run(() => RunAsync(joined)), RunAsync, call).ConfigureAwait(false);

        async Task<TResult> RunAsync(IClientSessionHandle? joined)
        {
            using var own = joined is not null ? null
                : call.IsAsync ? await client.StartSessionAsync(null, token).ConfigureAwait(false)
                : client.StartSession(null, token);
            return await work(joined ?? own!, call.IsAsync).ConfigureAwait(false);
        }
    }

    private Task<bool> InSessionAsync(
        Operation operation, Action<IClientSessionHandle> blocking, Func<IClientSessionHandle, Task> awaited, CancellationToken token) =>
        InSessionAsync(
            operation,
            async (session, isAsync) =>
            {
                if (isAsync)
                {
                    await awaited(session).ConfigureAwait(false);
                }
                else
                {
                    blocking(session);
                }

                return true;
            },
            token);
}
