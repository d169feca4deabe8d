using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Analyzers;

/// <summary>Finds an argument that is named after one condition's property, but bound by its position to another's.</summary>
internal static class ParameterOrder
{
    public static (int Position, string Message)? Check(MethodView method, QueryMethod query)
    {
        foreach (var branch in query.Branches)
        {
            foreach (var own in branch)
            {
                if (own.Parameters is [var position] && !IsNamedAfter(method.Parameters[position].Name, own.Path)
                    && Rival(method, query, position) is { } other)
                {
                    return (position, $"The parameter '{method.Parameters[position].Name}' is compared with {own.Path.Dotted()}, "
                        + $"not {other.Path.Dotted()}, as arguments go by position. Put them in the order of the name, here and in calls.");
                }
            }
        }

        return null;
    }

    /// <summary>After the property or its whole path, perhaps in the plural.</summary>
    public static bool IsNamedAfter(string parameter, IReadOnlyList<IPropertyView> path) =>
        Spells(parameter, path[path.Count - 1].Name) || (path.Count > 1 && Spells(parameter, path.Dotted().Replace(".", "")));

    private static bool Spells(string parameter, string property) =>
        parameter.StartsWith(property, StringComparison.OrdinalIgnoreCase) && parameter.Substring(property.Length) is "" or "s" or "es";

    private static Criterion? Rival(MethodView method, QueryMethod query, int position) => query.Branches.SelectMany(branch => branch)
        .FirstOrDefault(other => other.Parameters is [var theirs]
            && method.Parameters[theirs].Type == method.Parameters[position].Type
            && IsNamedAfter(method.Parameters[position].Name, other.Path) && !IsNamedAfter(method.Parameters[theirs].Name, other.Path));
}
