using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Execution;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>A condition on a referenced entity. The ids of those that meet it are read first, then matched where they are stored.</summary>
internal sealed class ReferenceCondition(FieldPath pointer, Type target, Condition onTarget, MethodSignature method) : Condition
{
    // Both forms of this many ids still fit in one command.
    private const int MostIds = 100_000;

    public override async ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments, Call call)
    {
        var targets = new EntityStore(store.Scope, store.Scope.Model.Entity(target));
        var filter = await onTarget.BindAsync(targets, arguments, call).ConfigureAwait(false);

        // A null or dangling reference has no properties, so it meets whatever a missing field meets, as it would if embedded.
        var negated = MatchesMissing(filter);
        var query = new Query(targets.Restrict(negated ? Filters.Not(filter) : filter, call))
        {
            Projection = new(ElementNames.Id, 1),
            Limit = MostIds + 1,
        };
        var found = await targets.Collection.ReadAsync(query, RowFormat.Documents, call).ConfigureAwait(false);
        return found.Count <= MostIds
            ? Conditions.In(pointer.Stored, [.. found.SelectMany(one => IdFilters.Forms(one[ElementNames.Id], pointer.Codec))], negated)
            : throw new DataAccessException(
                $"{method}: its condition on {target.Display()} needs the ids of more than {MostIds} documents. "
                + "Narrow it, or use [Aggregation] with $lookup.");
    }

    private static bool MatchesMissing(BsonValue condition) =>
        condition is BsonDocument tests ? tests.All(MatchesMissing) : condition.IsBsonNull;

    private static bool MatchesMissing(BsonElement test) => test.Name switch
    {
        "$and" => test.Value.AsBsonArray.All(MatchesMissing),
        "$or" => test.Value.AsBsonArray.Any(MatchesMissing),
        "$nor" => !test.Value.AsBsonArray.Any(MatchesMissing),
        "$not" => !MatchesMissing(test.Value),
        "$eq" => test.Value.IsBsonNull,
        "$ne" => !test.Value.IsBsonNull,
        "$in" => test.Value.AsBsonArray.Contains(BsonNull.Value),
        "$nin" => !test.Value.AsBsonArray.Contains(BsonNull.Value),
        "$exists" => !test.Value.AsBoolean,
        ['$', ..] => false,
        _ => MatchesMissing(test.Value),
    };
}
