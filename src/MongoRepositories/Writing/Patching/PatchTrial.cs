using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;
using static MongoRepositories.Filters.Pipelines;

namespace MongoRepositories.Writing;

/// <summary>Tries a patch on a copy of the stored document, where the class alone can tell whether the result still loads.</summary>
internal static class PatchTrial
{
    public static bool IsNeeded(DocumentModel entity, List<PatchField> fields) =>
        fields.Exists(field => MayRefuse(entity.Codec, field.Steps, entity.Mapping));

    /// <summary>Throws if the patch would keep the document from loading. One that does not load as it is may still be repaired.</summary>
    public static void Check(DocumentModel entity, BsonDocument stored, List<PatchField> fields)
    {
        var patched = stored.DeepClone().AsBsonDocument;
        foreach (var field in fields.OrderBy(field => field.Steps.Length))
        {
            Apply(field, patched);
        }

        if (LoadError(entity, patched) is { } error && LoadError(entity, stored) is null)
        {
            throw new InvalidPatchException(InvalidPatchException.Root, "has a value that is not valid here", error);
        }
    }

    /// <summary>The condition that the document is still the one that was tried; null if it does not fit in the command.</summary>
    public static BsonDocument? IsUnchanged(BsonDocument stored, BsonValue update)
    {
        // MongoDB 5.0.3 fails to optimize a plain $eq of $$ROOT.
        var condition = new BsonDocument("$expr", Call("$eq", Call("$cmp", "$$ROOT", Literal(stored)), 0));
        return BsonSize.Of(new BsonArray { condition, update }, Limits.QueryDepth) > Limits.PatchBytes ? null : condition;
    }

    // The value at the end of the steps has been loaded on its own, so only the objects around it are left.
    private static bool MayRefuse(Codec owner, string[] steps, MappingModel mapping)
    {
        if (steps is not [var step, .. var rest])
        {
            return false;
        }

        if (owner.Type == typeof(object))
        {
            return mapping.FamilyOfObject().Models.Count > 0;
        }

        if (owner.NonNullable is IDictionaryCodec)
        {
            return MayRefuse(owner.Item!, rest, mapping);
        }

        return owner.NonNullable.Document is { } document && (document.MayRefuseValues || document.Family.Models.Any(model =>
            model.MayRefuseValues || model.Members.Any(member => member.ElementName == step && MayRefuse(member.Codec, rest, mapping))));
    }

    private static void Apply(PatchField field, BsonDocument document)
    {
        var owner = field.Steps[..^1].Aggregate(document, ObjectAt);
        var name = field.Steps[^1];
        switch (field.Action)
        {
            case PatchAction.Set:
                owner[name] = field.Value!.DeepClone();
                break;
            case PatchAction.Remove:
                owner.Remove(name);
                break;
            default:
                ObjectAt(owner, name);
                break;
        }
    }

    private static BsonDocument ObjectAt(BsonDocument owner, string name)
    {
        if (owner.GetValue(name, null) is not BsonDocument)
        {
            owner[name] = new BsonDocument();
        }

        return owner[name].AsBsonDocument;
    }

    private static MappingException? LoadError(DocumentModel entity, BsonDocument document)
    {
        try
        {
            entity.Codec.FromBsonValue(document);
            return null;
        }
        catch (MappingException error)
        {
            return error;
        }
    }
}
