namespace MongoRepositories.Grammar;

internal static class ReferencePaths
{
    /// <summary>The reference by which a path leaves its document. The target's id is the pointer, so it is still inside.</summary>
    public static IPropertyView? Exit(this IReadOnlyList<IPropertyView> path) =>
        path.Take(path.Count - (path[path.Count - 1].IsId ? 2 : 1)).FirstOrDefault(step => step.ReferencedId is not null);
}
