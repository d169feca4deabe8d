using System.Linq.Expressions;

namespace MongoRepositories.AspNetCore;

/// <summary>Makes a filter's condition from a made-up value, so that the start can see whether it translates.</summary>
internal static class TrialFilters
{
    private static readonly string[] Texts =
        ["1", "true", "2024-05-31", "01:00:00", "0123456789abcdef01234567", "0f8fad5b-d9cb-469f-a165-70867728950e", "ab", "a@example.org"];

    /// <summary>Null if the rule takes none of the values.</summary>
    public static Expression<Func<T, bool>>? For<T>(FilterRule<T> rule)
    {
        var entity = Expression.Parameter(typeof(T), "entity");
        foreach (var text in rule.Parser.Type.IsEnum ? Enum.GetNames(rule.Parser.Type) : Texts)
        {
            try
            {
                if (rule.Parser.Parse(text) is { } value)
                {
                    return Expression.Lambda<Func<T, bool>>(rule.Condition(entity, [value]), entity);
                }
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                // The application's own code may refuse this value, or need a request.
            }
        }

        return null;
    }
}
