using MongoRepositories.Errors;

namespace MongoRepositories.Entities;

/// <summary>The query filters that a call goes without.</summary>
internal sealed class IgnoredFilters
{
    private readonly bool _hasAllButTenant;
    private readonly string[] _names;

    private IgnoredFilters(bool hasAllButTenant, string[] names) => (_hasAllButTenant, _names) = (hasAllButTenant, names);

    public static IgnoredFilters None { get; } = new(hasAllButTenant: false, []);

    /// <summary>The filters with these names or, without a name, all but the tenant's.</summary>
    public static IgnoredFilters Named(IReadOnlyList<string> names) => new(hasAllButTenant: names.Count == 0, [.. names]);

    /// <param name="name">Null for a filter that has none.</param>
    public bool Contains(string? name) =>
        (_hasAllButTenant && name != QueryFilterNames.Tenant) || (name is not null && Array.IndexOf(_names, name) >= 0);

    public IgnoredFilters And(IgnoredFilters other) =>
        this == None ? other
        : other == None ? this
        : new(_hasAllButTenant || other._hasAllButTenant, [.. _names.Union(other._names)]);

    /// <summary>Says which name belongs to no filter of a registration; null if all do.</summary>
    public string? ProblemAmong(IReadOnlyList<QueryFilter> filters)
    {
        string[] known = [QueryFilterNames.Tenant, QueryFilterNames.SoftDelete, .. filters.Select(filter => filter.Name).OfType<string>()];
        return _names.Except(known).ToList() is [var unknown, ..]
            ? $"No query filter is named {Wording.Quote(unknown ?? "")}. "
                + $"Use one of {string.Join(", ", known.Distinct().Select(Wording.Quote))}, or give that name to AddQueryFilter."
            : null;
    }
}
