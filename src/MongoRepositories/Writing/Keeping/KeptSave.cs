using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>A converted entity that is merged into its document or tracked, with its snapshot before and after the write.</summary>
internal sealed class KeptSave
{
    private readonly EntityStore _store;
    private readonly PendingSave _save;
    private readonly Snapshot? _before;

    private KeptSave(EntityStore store, PendingSave save, BsonValue? id, bool replaces)
    {
        (_store, _save, IsMerged) = (store, save, !replaces);
        var model = save.Model.Document;
        store.PassOnOmission(save.Given, save.Entity, model);
        var document = save.DocumentWith(id);
        var own = document is RawBsonDocument raw ? raw.Materialize(new()) : new BsonInput(document.ToBson()).ReadValue(BsonType.Document);
        Entity = new PartFinder(store, store.HasListeners).OfEntity(save.Entity, own.AsBsonDocument);
        if (model.Saving.TracksChanges && model.Loaded.Snapshots.TryGetValue(save.Given, out _before) && IsMerged && !save.IsNew)
        {
            Compare(_before);
        }
    }

    public ObjectPart Entity { get; }

    public bool IsMerged { get; }

    /// <summary>Null unless the entity is tracked, and was loaded from this very document or saved to it.</summary>
    public Changes? Changes { get; private set; }

    /// <summary>The id as the document of <see cref="Changes"/> has it.</summary>
    public BsonValue? TrackedId { get; private set; }

    /// <summary>Null for a save that only inserts or replaces.</summary>
    /// <param name="store">The store that saves it.</param>
    /// <param name="save">The converted entity.</param>
    /// <param name="id">Its id in the stored form.</param>
    /// <param name="replaces">Whether the caller asked for a replace.</param>
    public static KeptSave? Of(EntityStore store, PendingSave save, BsonValue? id, bool replaces)
    {
        var model = save.Model.Document;
        var merges = !save.IsNew && !replaces;
        if (merges && !model.Saving.KeepsUnknown && model.Loaded.IsLossy(save.Entity))
        {
            store.Call.Scope.Runtime.Log.WarnOfDroppedElements(model.Type);
        }

        if (merges && model.Saving.KeepsUnknown)
        {
            store.RefuseIfPartial(save.Given.GetType() == model.Type ? save.Given : save.Entity, model);
        }

        // Nothing tells an unknown element from one that a converter has stopped writing, so a merge would bring cleared values back.
        if (model.IsConverted)
        {
            return null;
        }

        var isTracked = model.Saving.TracksChanges && id is not null;
        return (merges && model.Saving.KeepsUnknown) || isTracked ? new(store, save, id, replaces) : null;
    }

    /// <summary>Moves the snapshot on. After a write in doubt there is none, as nobody knows what the document holds.</summary>
    public void Settle(WriteState state)
    {
        if (state == WriteState.Written && IsMerged)
        {
            MoveOriginsOn();
        }

        var model = _save.Model.Document;
        if (!model.Saving.TracksChanges || state == WriteState.NotWritten)
        {
            return;
        }

        var snapshots = model.Loaded.Snapshots;
        if (state == WriteState.Unknown)
        {
            Forget();
            return;
        }

        var id = TrackedId ?? Entity.Written[ElementNames.Id];
        snapshots.AddOrUpdate(_save.Entity, new SavedSnapshot(Entity, _save.Id!, id) { Place = _store.Place });
        _store.Call.Transaction?.OnAbort(mayHaveCommitted =>
        {
            Forget();
            if (!mayHaveCommitted && _before is not null)
            {
                snapshots.AddOrUpdate(_save.Given, _before);
            }
        });

        void Forget()
        {
            snapshots.Remove(_save.Given);
            snapshots.Remove(_save.Entity);
        }
    }

    // The next save must look for each item by the values that are stored now.
    private void MoveOriginsOn()
    {
        foreach (var item in Entity.Objects())
        {
            if (item.Source is not { Bytes: var before } source)
            {
                continue;
            }

            item.Origin = item.WithLoaded(null).AsBsonDocument;
            source.Bytes = Transcoder.Write(
                BsonValueCodec<BsonDocument>.Instance, item.Origin, 0, static (bytes, _, _) => bytes.ToArray(),
                Limits.ReadDepth, int.MaxValue / 2);
            _store.Call.Transaction?.OnAbort(mayHaveCommitted => source.Bytes = mayHaveCommitted ? source.Bytes : before);
        }
    }

    private void Compare(Snapshot snapshot)
    {
        var own = _store.Entity.Document;
        var isInDeclaredCollection = own.CollectionChoice is null && _store.CollectionName == own.Collection;
        if (snapshot.Place is { } place ? place != _store.Place : !isInDeclaredCollection)
        {
            return;
        }

        BsonDocument? stored = null;
        if (snapshot is LoadedSnapshot { Bytes: var bytes })
        {
            // Read again and written, the document has the defaults and the forms that the entity would have been saved with.
            stored = new BsonInput(bytes).ReadValue(BsonType.Document).AsBsonDocument;
            var codec = _store.Entity.Codec;
            var loaded = codec.FromBsonValue(stored)!;
            var finder = new PartFinder(_store, mayBeEdited: false) { HasAllPointers = true };
            var part = finder.OfEntity(loaded, codec.ToBsonValue(loaded).AsBsonDocument);
            var id = part.Written.GetValue(ElementNames.Id, BsonNull.Value);
            snapshot = new SavedSnapshot(part, id, stored.GetValue(ElementNames.Id, id));
        }

        if (snapshot is SavedSnapshot before && before.Id.Equals(_save.Id) && before.Entity.Model == Entity.Model)
        {
            (Changes, TrackedId) = (new(before.Entity, Entity, stored), before.StoredId);
        }
    }

    private sealed class SavedSnapshot(ObjectPart entity, BsonValue id, BsonValue storedId) : Snapshot
    {
        public ObjectPart Entity => entity;

        public BsonValue Id => id;

        public BsonValue StoredId => storedId;
    }
}
