using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Template;

/// <summary>Compares declared indexes with the server's, and creates the missing ones. It never changes or drops one.</summary>
internal sealed class IndexSynchronizer
{
    private const int MillisecondsBetweenLooks = 250;

    // Instances that start together wait for each other briefly, which is worth no warning.
    private const int LooksBeforeWarning = 20;

    private readonly CommandRunner _runner;
    private readonly WarningLog _warnings;
    private readonly bool _createsMissing;
    private readonly IndexSupport _support;
    private readonly IndexCommands _commands;

    /// <param name="runner">Sends the commands. Indexes are no part of a transaction that the call is in.</param>
    /// <param name="warnings">Is told of an index that counts as a declared one, but does less.</param>
    /// <param name="createsMissing">If not, a missing index is an error.</param>
    public IndexSynchronizer(CommandRunner runner, WarningLog warnings, bool createsMissing)
    {
        (_runner, _warnings, _createsMissing) = (runner, warnings, createsMissing);
        _support = new(runner.Database.Client);
        _commands = new(runner, _support);
    }

    /// <summary>Creates nothing if anything conflicts.</summary>
    public async ValueTask RunAsync(IEnumerable<EntityModel> entities, Func<DocumentModel, string> collectionOf)
    {
        List<IndexPlan> plans = [];
        foreach (var same in entities.SelectMany(entity => entity.Indexes.All, (entity, index) => (entity, index))
            .GroupBy(declared => collectionOf(declared.entity.Document)))
        {
            var declared = same.Select(one => one.index).DistinctBy(index => index.Specification).ToList();
            if (await ReadWhenBuiltAsync(same.Key, declared).ConfigureAwait(false) is { } existing)
            {
                existing.Owner = IndexOwner.Of(same.First().entity);
                plans.Add(new(existing, _support, _createsMissing));
                declared.ForEach(plans[^1].Add);
            }
        }

        if (plans.Exists(plan => plan.Problems.Count > 0))
        {
            throw new DataAccessException(string.Join(Environment.NewLine, plans.SelectMany(plan => plan.Problems)));
        }

        foreach (var plan in plans)
        {
            foreach (var creation in plan.Creations)
            {
                await CreateAsync(plan.Collection, creation).ConfigureAwait(false);
            }

            plan.Warnings.ForEach(warning => Warn(warning.Index, warning.Message));
        }
    }

    public ValueTask<List<BsonDocument>> ListAsync(string collection)
    {
        var indexes = _runner.Database.GetCollection<BsonDocument>(collection).Indexes;
        return _runner.RunAsync(
            new("listing of indexes", collection),
            (_, token) => indexes.List(token).ToList(token),
            async (_, token) => await (await indexes.ListAsync(token).ConfigureAwait(false)).ToListAsync(token).ConfigureAwait(false));
    }

    // Until it is finished, a unique index lets duplicates in, which then break its build, and a search fails. Others only add speed.
    private static List<(DeclaredIndex Declared, BsonDocument Existing)> Essential(
        CollectionIndexes collection, IEnumerable<BsonDocument> among, List<DeclaredIndex> declared) =>
    [
        .. from existing in among
           where IndexComparison.IsUnique(existing) || IndexComparison.IsTextOrGeo(existing)
           from index in declared
           where index.Forms.Any(form => IndexComparison.AreAlike(existing, form.Specification))
               && collection.HasCollationOf(existing, index.Specification)
           select (index, existing),
    ];

    // Looking again needs no right to create. A build that fails leaves no index, so it is then missing like any other.
    private async ValueTask<CollectionIndexes?> ReadWhenBuiltAsync(string name, List<DeclaredIndex> declared)
    {
        var collection = await _commands.ReadAsync(name).ConfigureAwait(false);
        if (collection is not null && await JoinUnlistedBuildsAsync(collection, declared).ConfigureAwait(false))
        {
            collection = await _commands.ReadAsync(name).ConfigureAwait(false);
        }

        for (var looks = 1; collection is not null && Essential(collection, collection.Unfinished, declared) is [var first, ..]; looks++)
        {
            RefuseInTransaction();
            if (looks == LooksBeforeWarning)
            {
                Warn(first.Declared, $"{collection.Describe(first.Existing)} is still being built, and the start waits for it. "
                    + "If a member is down, lower the build's quorum with setIndexCommitQuorum. IndexMode.None does not wait.");
            }

            await PauseAsync().ConfigureAwait(false);
            collection = await _commands.ReadAsync(name).ConfigureAwait(false);
        }

        return collection;
    }

    // Creating an index again does nothing if it is finished, and else waits for its build.
    private async ValueTask<bool> JoinUnlistedBuildsAsync(CollectionIndexes collection, List<DeclaredIndex> declared)
    {
        if (_support.ListsEveryBuild || !_createsMissing || _runner.Transaction is not null)
        {
            return false;
        }

        var unique = Essential(collection, collection.Listed.Where(IndexComparison.IsUnique), declared);
        foreach (var (index, existing) in unique)
        {
            try
            {
                var again = existing.Clone().AsBsonDocument.Set("collation", Collations.Of(existing));
                await _commands.CreateAsync(collection, again).ConfigureAwait(false);
            }
            catch (DataAccessException error) when (error is not DataAccessResourceException)
            {
                if (error.ServerCode is not (IndexCommands.Unauthorized or IndexCommands.RefusedByStrictApi))
                {
                    Warn(index, $"{collection.Describe(existing)} is listed, but may be missing from a shard. {error.Message}");
                }
            }
        }

        return unique.Count > 0;
    }

    private async ValueTask CreateAsync(CollectionIndexes collection, IndexCreation creation)
    {
        if (creation.IfRefused is { } warning && _runner.Transaction is not null)
        {
            Warn(creation.Index, warning);
            return;
        }

        RefuseInTransaction();
        try
        {
            await _commands.CreateAsync(collection, creation.Specification).ConfigureAwait(false);
        }
        catch (DataAccessException error) when (creation.IfRefused is not null && error is not DataAccessResourceException)
        {
            Warn(creation.Index, $"{creation.IfRefused} {error.Message}");
        }
    }

    // The build would wait for the transaction's locks, and the transaction for the build.
    private void RefuseInTransaction()
    {
        if (_runner.Transaction is not null)
        {
            throw new InvalidOperationException("Indexes cannot be created inside a transaction. Call EnsureIndexesAsync before it.");
        }
    }

    private Task PauseAsync() => Blocking.DelayAsync(TimeSpan.FromMilliseconds(MillisecondsBetweenLooks), !_runner.IsAsync, _runner.Token);

    private void Warn(DeclaredIndex index, string message) => _warnings.Warn(new(WarningKind.UnusableIndex, message, index.Attributes));
}
