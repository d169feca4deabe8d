using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Configuration;

/// <summary>One Or branch of a method, as an index sees it.</summary>
/// <param name="Uses">What it does with each field.</param>
/// <param name="IsLimited">Whether it reads only some of the matches, as First, Top, a limit, a page or a window does.</param>
/// <param name="IsCollated">Whether it has a collation.</param>
internal sealed record QueryBranch(List<FieldUse> Uses, bool IsLimited, bool IsCollated)
{
    /// <summary>The tenant's member, if the query is kept to one tenant.</summary>
    public MemberModel? Tenant { get; init; }

    /// <summary>The mark of a soft delete, if the query leaves out deleted documents.</summary>
    public MemberModel? SoftDelete { get; init; }

    public bool IsRestrictedBy(string field) => field == Tenant?.ElementName || field == SoftDelete?.ElementName;

    public List<FieldUse> Of(UseKind kind) => Uses.FindAll(use => use.Kind == kind);
}

/// <summary>A declared index, and whether it serves a query.</summary>
internal sealed class IndexCandidate(BsonDocument specification)
{
    private readonly List<BsonElement> _keys = [.. specification["key"].AsBsonDocument];

    /// <param name="branch">The query.</param>
    /// <param name="shared">The fields of which many documents are known to have the same value.</param>
    public bool Serves(QueryBranch branch, IReadOnlySet<string> shared)
    {
        // A partial index serves only the queries that repeat its filter, and only that of a soft delete is known to be repeated.
        if (specification.TryGetValue("partialFilterExpression", out var partial)
            && (branch.SoftDelete is null || partial != Flags.Unset(branch.SoftDelete)))
        {
            return false;
        }

        if (branch.Of(UseKind.Text).Count > 0)
        {
            return _keys.SkipWhile(key => branch.IsRestrictedBy(key.Name)).Take(1).Any(key => key.Value == "text");
        }

        if (branch.Of(UseKind.Near) is [var near, ..])
        {
            return IsGeo(_keys[0]) && _keys[0].Name == near.Stored;
        }

        var equalities = branch.Of(UseKind.Equality);
        var fixedKeys = _keys.TakeWhile(key => branch.IsRestrictedBy(key.Name) || equalities.Exists(use => Seeks(key, use, branch)))
            .ToList();
        var rest = _keys[fixedKeys.Count..];
        var narrowing = branch.Uses.FindAll(use => _keys.Take(fixedKeys.Count + 1).Any(key => Seeks(key, use, branch)));
        if (rest.Count == 0 && specification.Contains("unique"))
        {
            return true;
        }

        var sort = branch.Of(UseKind.Sort).FindAll(key => !equalities.Exists(use => use.Stored == key.Stored));
        var givesOrder = Orders(rest, sort, branch);
        if (narrowing.Count == 0)
        {
            // With no equality to narrow the search by, giving the order is as good. A sparse index lacks some of the rows.
            return equalities.Count == 0 && givesOrder && !specification.Contains("sparse");
        }

        // Every match would be read and sorted, to give a few.
        var canBeOrdered = sort.Count > 0 && !sort.Exists(key => key.IsArray) && branch.Of(UseKind.Within).Count == 0;
        if (branch.IsLimited && equalities.Count > 0 && canBeOrdered && !givesOrder)
        {
            return false;
        }

        var leavesMany = narrowing.TrueForAll(use => use.Kind == UseKind.Equality && shared.Contains(use.Stored));
        var hasBetterKey = equalities.Exists(use =>
            !use.IsArray && !shared.Contains(use.Stored) && !_keys.Exists(key => key.Name == use.Stored));
        return !(leavesMany && hasBetterKey);
    }

    private static bool IsGeo(BsonElement key) => key.Value == "2dsphere" || key.Value == "2d";

    private bool Seeks(BsonElement key, FieldUse use, QueryBranch branch)
    {
        var lacksMatches = use.MatchesMissing && specification.Contains("sparse");
        return use.Kind != UseKind.Sort && use.Stored == key.Name && !lacksMatches && ComparesAlike(use, branch)
            && (use.Kind == UseKind.Within ? IsGeo(key) : key.Value.IsNumeric);
    }

    // An index can be read in either direction.
    private bool Orders(List<BsonElement> keys, List<FieldUse> sort, QueryBranch branch) =>
        sort.Count > 0 && sort.Count <= keys.Count && keys.TrueForAll(key => key.Value.IsNumeric)
        && sort.Zip(keys).All(pair => pair.First.Stored == pair.Second.Name && ComparesAlike(pair.First, branch)
            && pair.First.Direction * pair.Second.Value.ToInt32() == sort[0].Direction * keys[0].Value.ToInt32());

    private bool ComparesAlike(FieldUse use, QueryBranch branch)
    {
        var isCollated = specification.GetValue("collation", null) is BsonDocument collation && collation["locale"] != "simple";
        return !use.IsText || !isCollated || branch.IsCollated;
    }
}
