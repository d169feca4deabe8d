using MongoRepositories.Errors;

namespace MongoRepositories.Template;

internal sealed partial class MongoTemplate
{
    private IgnoredFilters Ignored { get; init; } = IgnoredFilters.None;

    public IMongoTemplate IgnoringFilters(params string[] names)
    {
        ArgumentNullException.ThrowIfNull(names);
        var more = IgnoredFilters.Named(names);
        return more.ProblemAmong(scope.Entities.Filters) is { } problem
            ? throw new ArgumentException(problem, nameof(names))
            : new MongoTemplate(scope, collection) { Ignored = Ignored.And(more) };
    }

    /// <summary>The name of a collection to drop, unless that would take other tenants' documents with it.</summary>
    private string DroppableName(string name)
    {
        var call = scope.Begin(nameof(DropCollectionAsync), CancellationToken.None, Ignored);
        CheckedName(name);
        if (!call.Ignores(QueryFilterNames.Tenant) && call.OwnersOf(name).Find(owner => owner.Tenant is not null) is { } owner)
        {
            throw new InvalidOperationException(
                $"Collection {Wording.Quote(name)} holds the {owner.Type.Display()} documents of every tenant, so it was not dropped. "
                + "Delete one tenant's with Remove, or drop it through IgnoringFilters(QueryFilterNames.Tenant).");
        }

        return name;
    }
}
