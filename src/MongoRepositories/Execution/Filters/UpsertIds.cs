using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>The server gives an upserted document an ObjectId, which an entity with another type of id cannot read.</summary>
internal static class UpsertIds
{
    /// <summary>The update, with a generated id for the case that it inserts, if neither it nor the filter gives one.</summary>
    public static BsonValue Supply(EntityModel entity, BsonDocument filter, BsonValue update)
    {
        if (entity.Id is not { } id || Gives(filter) || Sets(update) || entity.IdTakesObjectId)
        {
            return update;
        }

        var generated = id.Codec.ToBsonValue(id.Codec.NewId() ?? throw new ArgumentException(
            $"An upsert of {entity.Type.Display()} needs an id, as one of type {id.Type.Display()} is not generated. "
            + "Match the id in the filter, or add SetOnInsert for it.",
            nameof(update)));
        if (update is BsonArray stages)
        {
            var keptOrNew = new BsonDocument("$ifNull", new BsonArray { "$" + ElementNames.Id, Pipelines.Literal(generated) });
            return new BsonArray(stages) { new BsonDocument("$set", new BsonDocument(ElementNames.Id, keptOrNew)) };
        }

        var operators = (BsonDocument)update.DeepClone();
        var onInsert = operators.GetValue("$setOnInsert", new BsonDocument()).AsBsonDocument;
        return operators.Set("$setOnInsert", onInsert.Add(ElementNames.Id, generated));
    }

    private static bool Gives(BsonDocument filter) => Filters.Conjuncts(filter).Any(condition => condition switch
    {
        { Name: "$or", Value: BsonArray and [BsonDocument only] } => Gives(only),
        _ => IsId(condition.Name) && (condition.Value is not BsonDocument test || test.Names.FirstOrDefault() is not ['$', ..]
            || test.Contains("$eq") || test.GetValue("$in", null) is BsonArray { Count: 1 }),
    });

    private static bool Sets(BsonValue update) => update is BsonArray stages
        ? stages.Any(Sets)
        : update is BsonDocument operators && operators.Any(change =>
            change is { Name: "$set" or "$setOnInsert" or "$addFields", Value: BsonDocument fields } && fields.Names.Any(IsId));

    private static bool IsId(string path) => path == ElementNames.Id || path.StartsWith(ElementNames.Id + ".", StringComparison.Ordinal);

    public static bool TakesObjectId(Codec codec)
    {
        try
        {
            return codec.ToBsonValue(codec.FromBsonValue(ObjectId.GenerateNewId())).IsObjectId;
        }
        catch (MappingException)
        {
            return false;
        }
    }
}
