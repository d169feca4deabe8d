namespace MongoRepositories.AspNetCore;

/// <summary>Gathers what is wrong with the configuration, so that one start shows all of it.</summary>
internal sealed class Mistakes
{
    private readonly List<string> _problems = [];

    public static RepositoryDefinitionException Of(string problem) => new([problem]);

    public void Add(string problem) => _problems.Add(problem);

    public void Check(string where, Action check)
    {
        try
        {
            check();
        }
        catch (RepositoryDefinitionException wrong)
        {
            _problems.AddRange(wrong.Problems.Select(problem => $"{where}: {problem}"));
        }
    }

    public void ThrowIfAny()
    {
        if (_problems.Count > 0)
        {
            throw new RepositoryDefinitionException([.. _problems.Distinct()]);
        }
    }
}
