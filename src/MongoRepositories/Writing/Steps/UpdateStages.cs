using MongoDB.Bson;
using MongoRepositories.Mapping;
using static MongoRepositories.Filters.Pipelines;

namespace MongoRepositories.Writing;

/// <summary>What one operator of an update does to one path.</summary>
internal sealed record FieldChange(string Operator, string Path, BsonValue Value);

/// <summary>Says the operators of an update as stages, so that another stage can come before them in the same atomic write.</summary>
internal static class UpdateStages
{
    /// <summary>Null if a stage cannot make one of the changes.</summary>
    public static BsonArray? Of(List<FieldChange> changes, DocumentModel entity)
    {
        var fields = new BsonDocument();
        var removed = new BsonArray();
        foreach (var change in changes)
        {
            if (RenamedPath.Of(entity, change.Path).EntersList || fields.Contains(change.Path))
            {
                return null;
            }

            if (change.Operator == "$unset")
            {
                removed.Add(change.Path);
            }
            else if (NewValue(change) is { } value)
            {
                fields[change.Path] = value;
            }
            else
            {
                return null;
            }
        }

        BsonArray stages = [new BsonDocument("$set", fields)];
        return removed.Count == 0 ? stages : stages.Add(new BsonDocument("$unset", removed));
    }

    private static BsonValue? NewValue(FieldChange change)
    {
        var (stored, given) = ("$" + change.Path, Literal(change.Value));
        var list = Call("$ifNull", stored, new BsonArray());
        return change.Operator switch
        {
            "$set" => given,
            "$inc" => Call("$add", Call("$ifNull", stored, 0), given),
            "$mul" => Call("$multiply", Call("$ifNull", stored, 0), given),
            "$min" or "$max" when !change.Value.IsBsonNull => Call(change.Operator, stored, given),
            "$currentDate" when change.Value.IsBoolean || change.Value == new BsonDocument("$type", "date") => "$$NOW",
            "$push" when ItemsOf(change.Value) is { } items => Call("$concatArrays", list, Literal(items)),
            "$addToSet" when ItemsOf(change.Value) is { } items => WithNew(list, items),
            _ => null,
        };
    }

    // Null for $slice, $sort and $position.
    private static BsonArray? ItemsOf(BsonValue added) => BsonFilter.OperatorsOf(added) is null
        ? new BsonArray { added }
        : OperatorOf(added) is { Name: "$each", Value: BsonArray items } ? items : null;

    private static BsonDocument WithNew(BsonValue list, BsonArray items) => new("$reduce", new BsonDocument
    {
        { "input", Literal(items) },
        { "initialValue", list },
        { "in", Call("$cond", Call("$in", "$$this", "$$value"), "$$value", Call("$concatArrays", "$$value", new BsonArray { "$$this" })) },
    });
}
