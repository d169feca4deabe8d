using MongoDB.Bson;
using MongoRepositories.Mapping;
using static MongoRepositories.Writing.Expressions;

namespace MongoRepositories.Writing;

/// <summary>Makes the update that changes what a class maps, and leaves the rest of the document.</summary>
internal static class Merges
{
    // A command may be this much larger than a document.
    private const int CommandAllowance = 8 << 10;

    /// <summary>The same write as a replace, but merged into the stored document.</summary>
    public static UpdateIntent InPlaceOf(ReplaceIntent replace, ObjectPart entity, EntityStore store)
    {
        // Operators cost the server far less than a stage, but fail under a stored null, and can neither test nor spell every name.
        var isFlat = entity.Inner.Count == 0 && !entity.Declared.Family.HasSubtypes
            && entity.Written.Names.Concat(entity.Removed).All(StoredNames.IsPathStep);
        var update = isFlat && replace.Version is not { FailsWrite: true }
            ? Operators(entity)
            : Stages(entity, replace.IsUpsert ? IsCreation(store) : null);
        return Like(replace, update);
    }

    public static UpdateIntent Like(ReplaceIntent replace, BsonValue update) => new(replace.Target, update)
    {
        IsSave = true,
        IsUpsert = replace.IsUpsert,
        Version = replace.Version,
        ShardKey = replace.ShardKey,
    };

    /// <summary>The server refuses an update without an operator, so one that changes nothing names the id.</summary>
    public static BsonDocument Operators(BsonDocument set, IEnumerable<string> removed, BsonDocument onInsert, BsonValue id)
    {
        var unset = new BsonDocument(removed.Distinct().Select(name => new BsonElement(name, 1)));
        var operators = new BsonDocument
        {
            { "$set", set, set.ElementCount > 0 },
            { "$unset", unset, unset.ElementCount > 0 },
            { "$setOnInsert", onInsert, onInsert.ElementCount > 0 },
        };
        return operators.ElementCount > 0 ? operators : new("$setOnInsert", new BsonDocument(ElementNames.Id, id));
    }

    public static BsonValue Stages(ObjectPart entity, BsonValue? isCreation)
    {
        var merge = MergeExpression.Of(entity, isCreation, mergesLists: true);
        if (BsonSize.Of(merge, Limits.ReadDepth) > Limits.DocumentBytes)
        {
            merge = MergeExpression.Of(entity, isCreation, mergesLists: false);
        }

        return new BsonArray { new BsonDocument("$replaceWith", Sendable(merge)) };
    }

    private static BsonDocument Operators(ObjectPart entity)
    {
        // Without subtypes, whatever marker is stored reads as this class.
        var elements = entity.Written.Where(element => element.Name != ElementNames.Id)
            .ToLookup(element => entity.IsManaged(element.Name) || element.Name == entity.Model.Marker.Element);
        var set = Sendable(new(elements[false]));
        return Operators(set, entity.Removed, new(elements[true]), entity.Written[ElementNames.Id]);
    }

    // An upsert starts from the fields that its filter names, and a stored document has others.
    private static BsonDocument IsCreation(EntityStore store)
    {
        var conditions = BsonFilter.Conjuncts(store.Restriction ?? []).Select(condition => condition.Name.Split('.')[0]);
        var seeded = new BsonArray(conditions.Concat(store.Entity.ShardKey).Append(ElementNames.Id));
        return Call("$setIsSubset", Map(Call("$objectToArray", "$$ROOT"), "pair", "$$pair.k"), Pipelines.Literal(seeded));
    }

    // The driver writes fewer levels than the server takes, but counts none in bytes.
    private static BsonDocument Sendable(BsonDocument document) => !BsonSize.IsDeeperThan(document, Limits.QueryDepth - 10)
        ? document
        : Transcoder.Write(
            BsonValueCodec<BsonDocument>.Instance, document, 0, static (bytes, _, _) => new RawBsonDocument([.. bytes]),
            Limits.ReadDepth, Limits.DocumentBytes + CommandAllowance);
}
