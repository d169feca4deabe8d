using MongoDB.Bson;

namespace MongoRepositories.Writing;

/// <summary>Leads a write to a document whose id was read in another form than it is written in.</summary>
internal static class StoredIds
{
    /// <summary>The id as it is stored. That takes a read only if it has been seen in another form.</summary>
    public static async ValueTask<BsonValue> AsStoredAsync(this EntityStore store, BsonValue id, object? entity = null) =>
        store.Entity.WasReadInOtherForm(id) ? (await store.AsStoredAsync([(id, entity)]).ConfigureAwait(false))[0] : id;

    /// <summary>The same for several ids, each with the entity that it is from, if any.</summary>
    public static async ValueTask<List<BsonValue>> AsStoredAsync(this EntityStore store, List<(BsonValue Id, object? Entity)> all)
    {
        var forms = all.ConvertAll(one => store.Entity.WasReadInOtherForm(one.Id) ? store.Entity.KnownIdForms(one.Id, one.Entity) : []);
        var stored = await store.WhichAreStoredAsync(forms.SelectMany(ofOne => ofOne)).ConfigureAwait(false);
        return [.. all.Select((one, index) => Array.Find(forms[index], stored) ?? one.Id)];
    }

    /// <summary>Asks the server which of these exact ids have a document, and one that meets the condition if there is any.</summary>
    public static async ValueTask<Predicate<BsonValue>> WhichAreStoredAsync(
        this EntityStore store, IEnumerable<BsonValue> ids, BsonDocument? condition = null)
    {
        HashSet<BsonValue> stored = [];
        foreach (var chunk in IdChunks.Of(ids))
        {
            var found = await store.FindIdsUnrestrictedAsync(BsonFilter.And([chunk, condition])).ConfigureAwait(false);
            stored.UnionWith(found.Select(IdValues.Comparable));
        }

        return id => stored.Contains(IdValues.Comparable(id));
    }
}
