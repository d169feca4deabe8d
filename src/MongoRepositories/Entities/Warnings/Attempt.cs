namespace MongoRepositories.Entities;

/// <summary>The search for warnings looks at types that a program may never use, and must not stop one that works.</summary>
internal static class Attempt
{
    /// <summary>Nothing if a type cannot be mapped or loaded. That is reported when the type is used.</summary>
    public static List<T> OrNone<T>(Func<IEnumerable<T>> search)
    {
        try
        {
            return [.. search()];
        }
        catch (Exception error) when (error is RepositoryDefinitionException or TypeLoadException or IOException or MissingMemberException)
        {
            return [];
        }
    }
}
