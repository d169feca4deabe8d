using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// What a save has had to find out about its documents: the form of the id, the created fields, the shard key and, in a transaction, the
/// version. Of a document that the caller may not see, it learns only the id.
/// </summary>
internal sealed class StoredDocuments(EntityStore store)
{
    private readonly Dictionary<PendingSave, (BsonDocument? Document, bool IsHidden)> _found = [];

    /// <summary>Null if it was not looked for, or is not there.</summary>
    public BsonDocument? Of(PendingSave save) => _found.GetValueOrDefault(save).Document;

    public bool IsHidden(PendingSave save) => _found.GetValueOrDefault(save).IsHidden;

    /// <summary>Whether its document may have the id in another form, and nobody has looked yet.</summary>
    public bool IsIdFormUnknown(PendingSave save) => save.HasOtherIdForm && !_found.ContainsKey(save);

    /// <summary>Whether its id has been read in another form than it is written in.</summary>
    public bool WasReadInOtherForm(PendingSave save) => save is { HasNewId: false, Id: { } id } && store.Entity.WasReadInOtherForm(id);

    /// <summary>The id in the form that its document has, as far as that is known.</summary>
    public BsonValue? IdOf(PendingSave save) =>
        Of(save) is { } document && (save.HasOtherIdForm || WasReadInOtherForm(save)) ? document[ElementNames.Id] : save.Id;

    /// <summary>What leads a write to its document: the id and the shard key.</summary>
    public (BsonValue? Id, BsonDocument? ShardKey) PlaceOf(PendingSave save) =>
        (IdOf(save), Of(save) is { } document ? ShardKeys.In(document, save.Model) : null);

    /// <summary>Takes the form that its id must be written in from an answer of the server's, in place of a look-up.</summary>
    public void NoteIdForm(PendingSave save, BsonValue id) => _found[save] = (id == save.Id ? null : new(ElementNames.Id, id), false);

    public async ValueTask LookUpAsync(List<PendingSave> saves)
    {
        if (saves.Count == 0)
        {
            return;
        }

        var models = saves.Select(save => save.Model).Distinct().ToList();
        var fields = models.SelectMany(FieldsOf).ToList();
        saves.ForEach(save => _found[save] = default);
        if (store.LikelyKeysOf(saves.Select(save => save.Entity)) is { } keys)
        {
            await FindVisibleAsync(saves, fields, keys).ConfigureAwait(false);
            saves = saves.FindAll(save => Of(save) is null);
        }

        if (fields.Count == 0)
        {
            await FindIdsAsync(saves, areHidden: false).ConfigureAwait(false);
        }
        else if (store.Restriction is null)
        {
            await FindVisibleAsync(saves, fields).ConfigureAwait(false);
        }
        else if (models.Exists(model => model.ShardKey.Length > 0) || saves.Exists(save => save.HasVersion))
        {
            // These are mostly stored already, and those of the next case mostly new, so either takes one round trip.
            await FindVisibleAsync(saves, fields).ConfigureAwait(false);
            await FindIdsAsync(saves.FindAll(save => Of(save) is null), areHidden: true).ConfigureAwait(false);

            // Another caller may have created one between the two reads.
            await FindVisibleAsync(saves.FindAll(IsHidden), fields).ConfigureAwait(false);
        }
        else
        {
            await FindIdsAsync(saves, areHidden: true).ConfigureAwait(false);
            await FindVisibleAsync(saves.FindAll(save => Of(save) is not null), fields).ConfigureAwait(false);
        }
    }

    private IEnumerable<string> FieldsOf(EntityModel model)
    {
        MemberModel[] version = store.Call.Transaction is not null && model.Stamps.Version is { } member ? [member] : [];
        return model.Stamps.Created.Concat(model.Stamps.Numbered).Concat(version).Select(one => one.ElementName).Concat(model.ShardKey);
    }

    private BsonValue[] FormsOf(PendingSave save) =>
        WasReadInOtherForm(save) ? store.Entity.KnownIdForms(save.Id!, save.Entity) : save.Model.IdForms(save.Id!);

    private async ValueTask FindVisibleAsync(List<PendingSave> saves, List<string> fields, BsonDocument? condition = null)
    {
        var projection = FieldSets.Only([.. fields, ElementNames.Id]);
        foreach (var filter in IdChunks.Of(saves.SelectMany(FormsOf)))
        {
            var query = Query.Exactly(filter).And(condition).OnPrimary() with { Projection = projection };
            Remember(saves, await store.ReadAsync(query).ConfigureAwait(false), areHidden: false);
        }
    }

    private async ValueTask FindIdsAsync(List<PendingSave> saves, bool areHidden)
    {
        foreach (var filter in IdChunks.Of(saves.SelectMany(FormsOf)))
        {
            var ids = await store.FindIdsUnrestrictedAsync(filter).ConfigureAwait(false);
            Remember(saves, ids.ConvertAll(id => new BsonDocument(ElementNames.Id, id)), areHidden);
        }
    }

    private void Remember(List<PendingSave> saves, List<BsonDocument> documents, bool areHidden)
    {
        var byId = documents.ToLookup(one => IdValues.Comparable(one[ElementNames.Id]));

        // The server also matches a fraction such as 1.5 in another numeric type.
        var ids = saves[0].Model.Id!.Codec;
        var byNumber = documents.Where(one => one[ElementNames.Id].IsNumeric)
            .ToLookup(one => ids.ToBsonValue(ids.FromBsonValue(one[ElementNames.Id])));
        foreach (var save in byId.Count == 0 ? [] : saves)
        {
            var matches = FormsOf(save).SelectMany(id => byId[IdValues.Comparable(id)]).Concat(byNumber[save.Id!]);
            if (matches.FirstOrDefault() is { } document)
            {
                _found[save] = (document, areHidden);
            }
        }
    }
}
