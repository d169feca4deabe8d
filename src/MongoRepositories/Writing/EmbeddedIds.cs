using System.Collections.Concurrent;
using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// Remembers whether a collection has any embedded document as an id, as a typed id was stored before it was unwrapped. Where it has
/// none, no write needs to look for its id in that form. The library writes no such id any more, so one index seek settles it.
/// </summary>
internal static class EmbeddedIds
{
    private const int MostPlaces = 10_000;

    public static async ValueTask<bool> MayHaveEmbeddedIdsAsync(this EntityStore store)
    {
        // An inspection describes the first command, which should be the write.
        if (store.Call.Runner.Target.DryRun is not null)
        {
            return false;
        }

        var answers = store.Entity.Keep(typeof(EmbeddedIds), static _ => new ConcurrentDictionary<Place, Answer>());
        var place = new Place(store.Call.Scope.Database.Client.Cluster.ClusterId.Value, store.Place);

        // An embedded id that has been loaded since the seek may have been imported into this collection.
        var loaded = store.Entity.EmbeddedIdsLoaded;
        if (answers.TryGetValue(place, out var known) && (known.HasAny || known.LoadedBefore == loaded))
        {
            return known.HasAny;
        }

        var found = await store.FindIdsUnrestrictedAsync(Conditions.Test(ElementNames.Id, "$type", "object"), limit: 1)
            .ConfigureAwait(false);
        if (answers.Count >= MostPlaces)
        {
            answers.Clear();
        }

        answers[place] = new(found.Count > 0, loaded);

        // The transaction may have deleted them.
        store.Call.Transaction?.OnAbort(mayHaveCommitted => answers.TryRemove(place, out _));
        return found.Count > 0;
    }

    /// <summary>The forms of a typed id that such a collection can have.</summary>
    public static BsonValue[] WithoutEmbedded(BsonValue[] forms) => Array.FindAll(forms, form => !form.IsBsonDocument);

    private readonly record struct Place(int Cluster, (string Database, string Collection) Names);

    private readonly record struct Answer(bool HasAny, long LoadedBefore);
}
