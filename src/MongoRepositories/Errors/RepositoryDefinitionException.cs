namespace MongoRepositories;

/// <summary>A repository interface, an entity or the registration is wrong. Every problem found is listed.</summary>
public sealed class RepositoryDefinitionException : InvalidOperationException
{
    /// <summary>Creates the exception from one or more problems.</summary>
    public RepositoryDefinitionException(IReadOnlyList<string> problems)
        : base(Describe(problems))
    {
        Problems = problems;
    }

    /// <summary>Each problem: where it is, its cause and its cure.</summary>
    public IReadOnlyList<string> Problems { get; }

    internal static void ThrowIfAny(IEnumerable<string> problems)
    {
        if (problems.Distinct().ToArray() is { Length: > 0 } found)
        {
            throw new RepositoryDefinitionException(found);
        }
    }

    private static string Describe(IReadOnlyList<string> problems)
    {
        ArgumentNullException.ThrowIfNull(problems);
        return problems.Count == 1
            ? problems[0]
            : $"{problems.Count} problems were found:" + string.Concat(problems.Select(problem => $"{Environment.NewLine}  - {problem}"));
    }
}
