using Microsoft.CodeAnalysis;
using MongoRepositories.Grammar;

namespace MongoRepositories.Analyzers;

/// <summary>Finds the members of a projection that are named after no property, as when one of the entity's was renamed.</summary>
internal sealed class ProjectionCheck(Repository repository, SymbolValue entity, Surroundings surroundings)
{
    /// <summary>The type of a find's rows, if they are neither entities nor the values of one property.</summary>
    public static ITypeView? ProjectionOf(QueryMethod query, ITypeView entity) =>
        query is { Action: QueryAction.Find or QueryAction.Update, Selected: null, Result.Item: { } row }
        && !row.IsAssignableTo(entity) && !entity.IsAssignableTo(row) ? row : null;

    public IEnumerable<Finding> Check(ITypeView row, Place place)
    {
        var view = surroundings.Defaults.Of(SymbolType.SymbolOf(row));
        foreach (var member in view.Kind == ValueKind.Document ? view.Members : [])
        {
            // A name that an attribute gives may be an element's, which depends on the conventions.
            if (!member.IsSurelyStored || (member.GivenName ?? member.ColumnName) is not null || member == view.Id
                || member.IsKey || Spells(member.Name, entity))
            {
                continue;
            }

            var meant = Spelling.Closest(member.Name, entity.Properties.Select(property => property.Name));
            var isMappable = Spells(member.Name, surroundings.EntityOf(repository, Assumption.AllMembers))
                || (meant is null && entity.HidesMembers);
            var cure = view.Symbol.TypeKind == TypeKind.Interface ? "give it a body" : "mark it [Transient]";
            var message = $"{row.DisplayName}.{member.Name} matches no stored property of {entity.Type.DisplayName}."
                + $"{Spelling.DidYouMean(meant)} Rename it, or {cure}.";
            if (!isMappable || !surroundings.MapsMembers)
            {
                yield return new(isMappable ? Rules.NeedsMapping : Rules.ReturnType, message, place);
            }
        }
    }

    private static bool Spells(string name, SymbolValue owner) => owner.Properties.Any(property =>
        name.StartsWith(property.Name, StringComparison.OrdinalIgnoreCase)
        && (name.Length == property.Name.Length
            || Spells(name.Substring(property.Name.Length).TrimStart('_'), ((SymbolValue)property.Value).Leaf)));
}
