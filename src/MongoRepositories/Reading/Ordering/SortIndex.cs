using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>
/// What a declared or listed index does for the order of a query. The server may not have that index, so this only ever chooses between
/// ways that give the same rows.
/// </summary>
/// <param name="Keys">The first keys of the sort, as far as the index is in their order.</param>
/// <param name="IsUnique">Whether the index lets no two matches have the same <paramref name="Keys"/>.</param>
/// <param name="CoversFilter">Whether the index holds every field that the filter tests.</param>
internal sealed record SortIndex(BsonDocument Keys, bool IsUnique, bool CoversFilter)
{
    // A larger filter might not fit in a command beside the ranges.
    private const int MostFilterBytes = 1 << 20;
    private const int MostFilterLevels = 40;

    /// <summary>Whether the index is in the order of the id too, so that it leaves no tie to break.</summary>
    public bool BreaksTies => Keys.Contains(ElementNames.Id);

    /// <summary>The index that serves the most keys; null if none serves the first.</summary>
    public static async ValueTask<SortIndex?> ForAsync(EntityStore store, Query query)
    {
        // An inspection describes the first command, which should be the query that the method stands for.
        var isInspected = store.Call.Runner.Target.DryRun is not null;
        if (isInspected || !query.IsFind || query.Sort is not { ElementCount: > 0 } sort || !sort.Values.All(key => key.IsNumeric))
        {
            return null;
        }

        var declared = BestOf(store.Entity.Indexes.All.Select(index => index.Specification), store, query, sort);
        return declared is not null || sort.GetElement(0).Name == ElementNames.Id
            ? declared
            : BestOf(await ListedIndexes.OfAsync(store, query).ConfigureAwait(false), store, query, sort);
    }

    private static SortIndex? BestOf(IEnumerable<BsonDocument> indexes, EntityStore store, Query query, BsonDocument sort)
    {
        var usable = indexes.Where(index => index["key"].AsBsonDocument.Contains(sort.GetElement(0).Name) && MayUse(query.Options, index))
            .ToList();
        if (usable.Count == 0 || sort.Names.Any(key => RenamedPath.Of(store.Entity.Document, key).HasFormerName))
        {
            return null;
        }

        // The server does not tell which item matched a condition that stands inside an alternative.
        var picksMatchedItem = query.Projection?.Names.Any(field => field.EndsWith(".$", StringComparison.Ordinal)) == true;
        var filter = store.AsSent(query).Filter;
        if (picksMatchedItem || BsonSize.Of(filter, MostFilterLevels) > MostFilterBytes || HasSpecialOperator(filter))
        {
            return null;
        }

        var conditions = BsonFilter.Conjuncts(filter).ToList();
        return usable.Where(index => HoldsEveryMatch(index, conditions))
            .Select(index => Serving(index, sort, conditions))
            .Where(index => index.Keys.ElementCount > 0)
            .MaxBy(index => (index.BreaksTies, index.IsUnique, index.Keys.ElementCount));
    }

    private static SortIndex Serving(BsonDocument index, BsonDocument sort, List<BsonElement> conditions)
    {
        var (indexed, served) = (index["key"].AsBsonDocument, new BsonDocument());
        var (direction, isUnique) = (0, index.Contains("unique"));
        foreach (var key in indexed)
        {
            var next = served.ElementCount < sort.ElementCount ? sort.GetElement(served.ElementCount) : default;

            // An index is read forwards or backwards, so its keys must all agree with the sort or all be opposite.
            var needed = key.Name == next.Name ? key.Value.ToInt32() * next.Value.ToInt32() : 0;
            if (needed != 0 && needed != -direction)
            {
                direction = needed;
                served.Add(next);
            }
            else if (!conditions.Exists(condition => condition.Name == key.Name && IsEquality(condition.Value)))
            {
                isUnique = false;
                break;
            }
        }

        return new(served, isUnique, conditions.TrueForAll(condition => indexed.Contains(condition.Name)));
    }

    private static bool MayUse(QueryOptions options, BsonDocument index) =>
        index["key"].AsBsonDocument.Values.All(direction => direction.IsNumeric)
        && (options.Hint is not { } hint || hint == index["name"] || hint == index["key"])
        && index.GetValue("collation", null) == options.Collation?.ToBsonDocument();

    private static bool HoldsEveryMatch(BsonDocument index, List<BsonElement> conditions) => !index.Contains("sparse")
        && (index.GetValue("partialFilterExpression", null) is not BsonDocument partial
            || BsonFilter.Conjuncts(partial).All(conditions.Contains));

    // The server merges the parts of an index that a list of values picks, so a list keeps the order too.
    private static bool IsEquality(BsonValue test) => BsonFilter.OperatorsOf(test) is { } operators
        ? operators.Contains("$eq") || operators.Contains("$in")
        : !test.IsBsonRegularExpression;

    // These need an index of their own, or are refused in a pipeline.
    private static bool HasSpecialOperator(BsonValue filter) => filter switch
    {
        BsonDocument tests =>
            tests.Any(test => test.Name is "$text" or "$where" or "$near" or "$nearSphere" or "$geoNear" || HasSpecialOperator(test.Value)),
        BsonArray parts => parts.Any(HasSpecialOperator),
        _ => false,
    };
}
