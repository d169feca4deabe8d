using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Reading;

/// <summary>
/// The indexes that the server has on an entity's collection in one database, for the pages that no declared index serves. They are
/// listed once such pages keep coming, and again when the list is old. A list that is out of date costs time, and changes no row.
/// </summary>
internal sealed class ListedIndexes
{
    // A program that reads only a few pages is spared the command.
    private const int RowsBeforeListing = 500;
    private const int MostPlaces = 1000;

    private static readonly TimeSpan LongestUse = TimeSpan.FromMinutes(1);

    private readonly Lock _turn = new();
    private volatile BsonDocument[] _indexes = [];
    private volatile bool _isForbidden;
    private long _rowsAskedFor;
    private long? _listedAt;

    /// <summary>In the form of declared indexes.</summary>
    public static async ValueTask<BsonDocument[]> OfAsync(EntityStore store, Query page)
    {
        // Callers can name any number of other collections.
        if (!store.IsInOwnCollection && store.CollectionName != store.Entity.Document.Collection)
        {
            return [];
        }

        // MongoDB lists no indexes in a transaction.
        var (listed, clock) = (Of(store), store.Call.Services.GetService<TimeProvider>() ?? TimeProvider.System);
        if (store.Call.Transaction is null && listed.TakeTurnToList(page.Limit ?? 0, clock))
        {
            await listed.ListAsync(store, page.Options.ReadPreference ?? store.CollectionSettings.ReadPreference).ConfigureAwait(false);
        }

        return listed._indexes;
    }

    private static ListedIndexes Of(EntityStore store)
    {
        var byPlace = store.Entity.Keep(typeof(ListedIndexes), _ => new ConcurrentDictionary<(string, string), ListedIndexes>());
        if (byPlace.TryGetValue(store.Place, out var known))
        {
            return known;
        }

        if (byPlace.Count >= MostPlaces)
        {
            byPlace.Clear();
        }

        return byPlace.GetOrAdd(store.Place, _ => new());
    }

    // One caller lists, and the others go on with what is known.
    private bool TakeTurnToList(long rows, TimeProvider clock)
    {
        lock (_turn)
        {
            var isDue = _listedAt is { } then ? clock.GetElapsedTime(then) >= LongestUse : _rowsAskedFor >= RowsBeforeListing;
            _rowsAskedFor += rows;
            if (!isDue || _isForbidden)
            {
                return false;
            }

            _listedAt = clock.GetTimestamp();
            return true;
        }
    }

    private async ValueTask ListAsync(EntityStore store, ReadPreference source)
    {
        var (runner, command) = (store.Call.Runner, new BsonDocument("listIndexes", store.CollectionName));
        try
        {
            var reply = await runner.RunAsync(
                new("listing of indexes", store.CollectionName),
                (_, token) => runner.Database.RunCommand<BsonDocument>(command, source, token),
                (_, token) => runner.Database.RunCommandAsync<BsonDocument>(command, source, token)).ConfigureAwait(false);
            _indexes = IndexListing.AsDeclared([.. reply["cursor"]["firstBatch"].AsBsonArray.Cast<BsonDocument>()]);
        }
        catch (DataAccessException error)
        {
            // The page can be read without the list, as from a view. Asking again without the right would only fill the audit log.
            (_indexes, _isForbidden) = ([], error.ServerCode == ServerCodes.Unauthorized);
        }
    }
}
