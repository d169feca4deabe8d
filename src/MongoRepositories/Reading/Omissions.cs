using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>Remembers each <see cref="Omission"/>, and finds it again for the object or a copy of it.</summary>
internal static class Omissions
{
    // Stages that pass whole documents on.
    private static readonly string[] WholeStages =
    [
        "$match", "$sort", "$skip", "$limit", "$sample", "$geoNear", "$search", "$vectorSearch", "$addFields", "$set", "$lookup",
        "$graphLookup", "$setWindowFields",
    ];

    /// <summary>Notes the entities among a query's rows if its stages may have left out some of their fields.</summary>
    public static void NoteStages<T>(this EntityStore store, in Query query, List<T> rows)
    {
        if (query.Stages is { } stages && !typeof(T).IsValueType && !stages.All(PassesWholeDocuments))
        {
            store.NotePartial(rows);
        }
    }

    public static void NotePartial<T>(this EntityStore store, List<T> rows)
    {
        foreach (var row in rows)
        {
            if (row is not null && store.Entity.Document.Family.ModelOf(row.GetType()) is { Saving.KeepsUnknown: true } model)
            {
                Begin(store, row, model).IsPartial = true;
            }
        }
    }

    /// <summary>Notes which pointers of a member led nowhere. The member still holds its stand-ins.</summary>
    public static void NotePointers(this EntityStore store, object owner, MemberModel member, List<int> missing)
    {
        if (store.Call.Mapping.CodecFor(owner.GetType()).Document is not { } model
            || !(model.Saving.KeepsUnknown || store.Entity.Document.Family.Models.Any(entity => entity.Saving.KeepsUnknown)))
        {
            return;
        }

        var stored = member.Codec.ToBsonValue(member.Get(owner));
        var isReversed = CollectionTypes.IsStoredReversed(member.Type);
        var places = missing.Select(index => isReversed ? stored.AsBsonArray.Count - 1 - index : index).Order();
        Begin(store, owner, model).Pointers[member.ElementName] =
            [.. places.Select(index => (index, stored is BsonArray pointers ? pointers[index] : stored))];
    }

    /// <summary>A newer load of an id takes the place of what the last one lacked.</summary>
    public static void NoteReloaded(this EntityStore store, object? row)
    {
        if (row is not null && store.Call.Scope.LatestOmissions is { IsEmpty: false } latest
            && store.Call.Mapping.CodecFor(row.GetType()).Document is { Id: { } member } model && member.Get(row) is { } id
            && model.Loaded.Omissions.Of(row) is null)
        {
            latest.TryRemove(store.KeyOf(model, id), out _);
        }
    }

    public static Omission? OmissionOf(this EntityStore store, object owner, DocumentModel model)
    {
        var notes = model.Loaded.Omissions;
        if (!notes.HasNotes)
        {
            return null;
        }

        if (notes.Of(owner) is { } own)
        {
            return own;
        }

        var id = model.Id?.Get(owner);
        if (notes.OfOriginal(owner).Note is { } copied && Equals(copied.Id, id))
        {
            return copied;
        }

        // A record may share no string with its original. Then the last load of its id through the same scope counts.
        return id is null ? null : store.Call.Scope.LatestOmissions?.GetValueOrDefault(store.KeyOf(model, id));
    }

    public static void PassOnOmission(this EntityStore store, object original, object copy, DocumentModel model)
    {
        if (!ReferenceEquals(original, copy) && original.GetType() == copy.GetType() && store.OmissionOf(original, model) is { } omission)
        {
            model.Loaded.Omissions.PassOn(omission, copy);
        }
    }

    public static void RefuseIfPartial(this EntityStore store, object entity, DocumentModel model)
    {
        if (store.OmissionOf(entity, model) is { IsPartial: true })
        {
            throw new InvalidOperationException(
                $"This {model.Type.Display()} was read by a query that may leave out fields, so Save would erase them. Nothing was "
                + "written. Load the whole entity with FindById, change it with Patch or UpdateById, or overwrite it with Replace.");
        }
    }

    private static OmissionKey KeyOf(this EntityStore store, DocumentModel model, object id) =>
        new(model, id, model.CollectionChoice is null || !store.IsInOwnCollection ? null : store.Call.CollectionOf(model));

    private static bool PassesWholeDocuments(BsonDocument stage) => Pipelines.OperatorOf(stage) switch
    {
        { Name: "$unionWith", Value: var union } => (union as BsonDocument)?.GetValue("pipeline", null) is not BsonArray inner
            || inner.OfType<BsonDocument>().All(PassesWholeDocuments),
        var other => WholeStages.Contains(other.Name),
    };

    private static Omission Begin(EntityStore store, object owner, DocumentModel model)
    {
        var notes = model.Loaded.Omissions;
        if (notes.Of(owner) is { } known)
        {
            return known;
        }

        var omission = new Omission(model.Id?.Get(owner));
        notes.Add(owner, omission);
        if (omission.Id is { } id && model.Saving.IsCopiedByWith)
        {
            store.Call.Scope.RememberLatest(store.KeyOf(model, id), omission);
        }

        return omission;
    }
}
