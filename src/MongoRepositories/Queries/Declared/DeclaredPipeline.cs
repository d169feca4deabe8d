using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>The stages of an aggregation method, and how a caller's sort and page go after them.</summary>
internal sealed class DeclaredPipeline(IReadOnlyList<BsonTemplate> stages, AggregationOutput output, Codec? row)
{
    public Query Apply(Query query, CallValues values, Sort? sort, bool isPaged)
    {
        List<BsonDocument> bound = [.. stages.Select(stage => stage(values).AsBsonDocument)];
        if (row is null || sort is null or { Orders.Count: 0 })
        {
            return query with { Stages = isPaged ? WithoutTies(bound) : bound };
        }

        var keys = Sorts.Merge(
            null, sort, (keys, order) => keys[output.SortKey(order.Property, row)] = order.Direction == Direction.Descending ? -1 : 1);
        return query with { Stages = bound, Sort = isPaged ? Sorts.Stable(keys) : keys };
    }

    // The order that the author gave is kept, so the id breaks ties at the last stage that sets or upsets it.
    private static List<BsonDocument> WithoutTies(List<BsonDocument> stages)
    {
        var last = stages.FindLastIndex(stage => stage.GetElement(0).Name
            is "$sort" or "$sortByCount" or "$geoNear" or "$group" or "$search" or "$vectorSearch" or "$sample" or "$unionWith");
        switch (last < 0 ? default : stages[last].GetElement(0))
        {
            case { Name: "$sort", Value: BsonDocument keys }:
                stages[last] = SortBy(keys);
                break;
            case { Name: "$sortByCount" }:
                stages.Insert(last + 1, SortBy(new("count", -1)));
                break;
            case { Name: "$geoNear", Value: BsonDocument near } when near.GetValue("distanceField", null) is BsonString distance:
                stages.Insert(last + 1, SortBy(new(distance.Value, 1)));
                break;
            case { Name: "$group" or "$unionWith" or null }:
                stages.Insert(last < 0 ? stages.TakeWhile(stage => stage.Contains("$match")).Count() : last + 1, SortBy(null));
                break;
        }

        return stages;
    }

    private static BsonDocument SortBy(BsonDocument? keys) => new("$sort", Sorts.Stable(keys));
}
