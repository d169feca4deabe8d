using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Execution;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>
/// A condition on a referenced entity. The ids of those that meet it are read first, and then matched where they are stored.
/// The result is what the same condition would give if the entities were embedded.
/// </summary>
internal sealed class ReferenceCondition(FieldPath pointer, Type target, Condition onTarget, MethodSignature method, QueryOptions options)
    : Condition
{
    // Both forms of this many ids still fit in one command.
    private const int MostIds = 100_000;

    public override async ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments, Call call) =>
        (await ResolveAsync(store, arguments, call).ConfigureAwait(false)).Filter;

    /// <summary>The filter, and whether its keyword denies something, so that it must hold for every item of a list.</summary>
    private async ValueTask<(BsonDocument Filter, bool Denies)> ResolveAsync(EntityStore store, object?[] arguments, Call call)
    {
        var targets = new EntityStore(store.Scope, store.Scope.Model.Entity(target));
        var (filter, denies) = onTarget is ReferenceCondition next
            ? await next.ResolveAsync(targets, arguments, call).ConfigureAwait(false)
            : await onTarget.BindAsync(targets, arguments, call).ConfigureAwait(false) is var own ? (own, Denies(own)) : default;

        // A null or dangling reference has no properties, so it meets whatever a missing field meets.
        var matchesMissing = MatchesMissing(filter);
        var negated = pointer.CrossesArray ? denies : matchesMissing;
        var collation = arguments.OfType<Collation>().FirstOrDefault() ?? options.Collation;
        var ids = await IdsAsync(targets, negated ? Filters.Not(filter) : filter, collation, call).ConfigureAwait(false);
        return (Conditions.In(pointer.Stored, matchesMissing == negated ? ids : ids.Add(BsonNull.Value), negated), denies);
    }

    private async ValueTask<BsonArray> IdsAsync(EntityStore targets, BsonDocument filter, Collation? collation, Call call)
    {
        var query = new Query(filter)
        {
            Projection = new(ElementNames.Id, 1),
            Limit = MostIds + 1,
            Options = new() { BatchSize = MostIds + 2, Collation = collation, ReadPreference = options.ReadPreference },
        };
        var found = await targets.Collection.ReadAsync(targets.Restrict(query, call), RowFormat.Documents, call).ConfigureAwait(false);
        return found.Count <= MostIds
            ? [.. found.SelectMany(one => IdFilters.Forms(one[ElementNames.Id], pointer.Codec))]
            : throw new DataAccessException(
                $"{method}: its condition on {target.Display()} needs the ids of more than {MostIds} documents. "
                + "Narrow it, or use [Aggregation] with $lookup.");
    }

    // Of a list, it is IsNotEmpty that denies, and that is written as having a first item.
    private static bool Denies(BsonDocument filter) => filter.Contains("$nor") || filter.Any(condition =>
        condition.Value is BsonDocument tests && tests.Any(test => test.Name is "$ne" or "$nin" or "$not"
            || (test.Name == "$exists" && test.Value.AsBoolean == condition.Name.EndsWith(".0", StringComparison.Ordinal))));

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
