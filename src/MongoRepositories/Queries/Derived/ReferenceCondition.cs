using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Errors;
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

    /// <summary>One entity of the list must meet the whole condition, even if that is a negation.</summary>
    public bool IsForOneItem { get; init; }

    public override bool IsSkipped(object?[] arguments) => onTarget.IsSkipped(arguments);

    public override async ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments) =>
        (await ResolveAsync(store, arguments).ConfigureAwait(false)).Filter;

    /// <summary>The filter, and whether its keyword denies something, so that it must hold for every item of a list.</summary>
    private async ValueTask<(BsonDocument Filter, bool Denies)> ResolveAsync(EntityStore store, object?[] arguments)
    {
        var targets = store.Call.StoreOf(target);
        var (filter, denies) = await ConditionOnTargetAsync(targets, arguments).ConfigureAwait(false);

        denies &= !IsForOneItem;

        // A null or dangling reference has no properties, so it meets whatever a missing field meets.
        var matchesMissing = !IsForOneItem && MatchesMissing(filter);
        var negated = pointer.CrossesArray ? denies : matchesMissing;
        var collation = arguments.OfType<Collation>().FirstOrDefault() ?? options.Collation;
        var ids = await IdsAsync(targets, negated ? BsonFilter.Not(filter) : filter, collation).ConfigureAwait(false);

        // The list holds those that meet the condition, or those that do not. A null pointer belongs in it if it does as they do.
        var listsNull = negated ? !matchesMissing : matchesMissing;
        if (listsNull)
        {
            ids.Add(BsonNull.Value);
        }

        return (Conditions.In(pointer.Stored, ids, negated), denies);
    }

    private async ValueTask<(BsonDocument Filter, bool Denies)> ConditionOnTargetAsync(EntityStore targets, object?[] arguments)
    {
        if (onTarget is ReferenceCondition next)
        {
            return await next.ResolveAsync(targets, arguments).ConfigureAwait(false);
        }

        var filter = await onTarget.BindAsync(targets, arguments).ConfigureAwait(false);
        return (filter, Denies(filter));
    }

    private async ValueTask<BsonArray> IdsAsync(EntityStore targets, BsonDocument filter, Collation? collation)
    {
        var query = new Query(filter)
        {
            Limit = MostIds + 1,
            Options = new() { BatchSize = MostIds + 2, Collation = collation, ReadPreference = options.ReadPreference },
        };
        var found = await targets.FindIdsAsync(query).ConfigureAwait(false);
        return found.Count <= MostIds
            ? [.. found]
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
