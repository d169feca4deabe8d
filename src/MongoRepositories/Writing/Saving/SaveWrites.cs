using MongoDB.Bson;

namespace MongoRepositories.Writing;

/// <summary>Decides which write saves each entity of a call, and what has to be read for it first.</summary>
/// <param name="store">The store.</param>
/// <param name="saves">The entities.</param>
/// <param name="stored">What is known of their documents.</param>
internal sealed class SaveWrites(EntityStore store, List<PendingSave> saves, StoredDocuments stored)
{
    private bool? _canUpsert;
    private bool? _canGuard;

    public bool AreAllNew { get; } = saves.TrueForAll(save => save.IsNew);

    public bool AreSentSingly => saves.Count == 1 || (!AreAllNew && !CanUpsert);

    // MongoDB refuses $expr in an upsert. Under such a query filter each entity is replaced on its own, and inserted if that missed.
    private bool CanUpsert => _canUpsert ??= store.Restriction is not { } restriction || !BsonFilter.HasExpression(restriction);

    // A guard cannot see a hidden document, and its refusal would end a transaction. A router sends ordered writes to one shard at a
    // time, and Queryable Encryption takes only one update in a command.
    private bool CanGuard => _canGuard ??= store.Restriction is null && store.Call.Transaction is null && store.IsBehindRouter == false
        && store.Call.Runner.Database.Client.Settings.AutoEncryptionOptions is null && !saves.Exists(MayMissDespiteGuard);

    public static bool NeedsShardKey(PendingSave save) => !save.IsNew && save.Model.ShardKey.Length > 0;

    public bool NeedsLookUp(PendingSave save)
    {
        return save.LacksCreation || (!save.IsNew && save.LacksNumbers) || NeedsFreshLookUp(save)
            || stored.WasReadInOtherForm(save) || (save.HasOtherIdForm && !IsGuardedAtOnce(save) && MayCreateSecond());

        // A replace that matches nothing can be repeated with the id in its other form. An insert or an upsert cannot.
        bool MayCreateSecond() => save.IsNew || !CanUpsert || FailsIfStale(save);
    }

    /// <summary>Whether <see cref="GuardedSender"/> can upsert it without a read of the form of its id.</summary>
    public bool CanBeGuarded(PendingSave save) => !save.IsNew && stored.IsIdFormUnknown(save) && CanGuard;

    /// <summary>A batch shares the cost of a guard. A single save mostly finds its document, and needs none unless it misses.</summary>
    public bool IsGuardedAtOnce(PendingSave save) => saves.Count > 1 && CanBeGuarded(save);

    /// <summary>Whether its write depends on something that an earlier write of the same document changes.</summary>
    public bool NeedsFreshLookUp(PendingSave save) => NeedsShardKey(save) || IsVersionReadFirst(save);

    /// <summary>A router moves a document to another shard only by a write that is alone in its command.</summary>
    public IEnumerable<List<PendingSave>> WithMovesAlone(List<PendingSave> chunk)
    {
        if (chunk.Count == 1 || !chunk.Exists(NeedsShardKey) || store.IsBehindRouter != true)
        {
            return [chunk];
        }

        return chunk.GroupBy(save => ChangesShardKey(save) ? save : null).Select(part => part.ToList());
    }

    // In a batch, only a stage can report a stale version. An entity whose version holds loses nothing by being saved whole.
    public bool SendsChanges(PendingSave save) => save.Kept?.Changes is not null && !stored.IsHidden(save)
        && (save.Version is null || (AreSentSingly && save.Version.Expected is not null));

    /// <summary>Whether it must not be sent. A write to any shard but that of a hidden document would store its id twice.</summary>
    public bool IsKnownToFail(PendingSave save) => (NeedsShardKey(save) && stored.IsHidden(save)) || IsKnownToBeStale(save);

    public DataAccessException RefusalOf(PendingSave save) => save.Version is { Expected: not null } || IsKnownToBeStale(save)
        ? Versions.Conflict(save.Version!, store)
        : DuplicateKeys.OfId(store.WriteOperation, "Here it is the id, so give the entity another.");

    /// <summary>Whether its write may have matched nothing without failing.</summary>
    public bool MayMiss(PendingSave save) => !save.IsNew && (AreSentSingly || stored.IsIdFormUnknown(save) || MayHaveMoved(save));

    public WriteIntent IntentOf(PendingSave save, bool isRepeat)
    {
        var isMissing = isRepeat && !CanUpsert && save.Version?.Expected is null && !MayHaveMoved(save);
        return save.IsInserted || isMissing ? InsertOf(save) : MergedIfKept(save, ReplaceOf(save));
    }

    /// <summary>Its write behind a guard, which vouches for the form of its id.</summary>
    public WriteIntent GuardedIntentOf(PendingSave save) =>
        save.IsInserted ? InsertOf(save) : MergedIfKept(save, ReplaceOf(save, isIdFormKnown: true));

    public ReplaceIntent ReplaceOf(PendingSave save) => ReplaceOf(save, isIdFormKnown: !stored.IsIdFormUnknown(save));

    private static bool MayMissDespiteGuard(PendingSave save) =>
        NeedsShardKey(save) || save is { IsNew: false, HasOtherIdForm: true, Id: not BsonObjectId }
        || save is { IsNew: false, MayHaveEmbeddedId: true };

    private InsertIntent InsertOf(PendingSave save) => new(save.HasNewId ? save.Document : save.DocumentWith(stored.IdOf(save)));

    private WriteIntent MergedIfKept(PendingSave save, ReplaceIntent replace) =>
        save.Kept is { IsMerged: true } kept ? Merges.InPlaceOf(replace, kept.Entity, store) : replace;

    private ReplaceIntent ReplaceOf(PendingSave save, bool isIdFormKnown)
    {
        var id = stored.IdOf(save);
        var document = save.DocumentWith(id);
        var version = save.Version is null ? null : save.Version with { FailsWrite = FailsIfStale(save) };
        return new ReplaceIntent(Query.Exactly(Conditions.Id(id!)), document)
        {
            IsUpsert = CanUpsert && !MayHaveMoved(save) && (version?.FailsWrite ?? isIdFormKnown),
            Version = version,
            ShardKey = ShardKeys.In(stored.Of(save) ?? document, save.Model),
        };
    }

    private bool FailsIfStale(PendingSave save)
    {
        // Converting gives the entity its next version.
        var hadVersion = save.Version is { } check ? check.Expected is not null : save.HasVersion;
        return !save.IsNew && save.Model.Stamps.Version is not null && (!AreSentSingly || !hadVersion);
    }

    // A failed write would end the transaction. What a transaction has read stays true for it, or else it is run again.
    private bool IsVersionReadFirst(PendingSave save) => FailsIfStale(save) && store.Call.Transaction is not null;

    private bool IsKnownToBeStale(PendingSave save) => IsVersionReadFirst(save) && !Versions.Holds(save.Version!, stored.Of(save));

    // Were its document moved after the key was read, an upsert would store a second one. An expected version prevents that too.
    private bool MayHaveMoved(PendingSave save) => NeedsShardKey(save) && stored.Of(save) is not null && save.Version?.Expected is null;

    private bool ChangesShardKey(PendingSave save) => NeedsShardKey(save) && stored.PlaceOf(save) is (var id, { } key)
        && !key.Equals(ShardKeys.In(save.DocumentWith(id), save.Model));
}
