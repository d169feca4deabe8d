using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Names;
using MongoRepositories.Grammar.Signatures;

namespace MongoRepositories.CodeFixes;

/// <summary>The ways to read a name alone, before the method has a signature to settle them.</summary>
internal sealed class Readings
{
    public Readings(string name, IValueView entity, bool hasUpdate)
    {
        var budget = new StepBudget();
        var parser = new NameParser(name, entity, budget);
        Heads = name.Length > StepBudget.MaxNameLength ? [] : new HeadReader(name, entity, budget).Read(hasUpdate, out _);
        All = [.. Heads.SelectMany(parser.Read).OrderByDescending(one => one.PropertyLetters).ThenBy(one => one.PropertyCount)];
        Expectations = parser.Expectations;
    }

    public List<NameHead> Heads { get; }

    /// <summary>The likeliest first.</summary>
    public List<NameReading> All { get; }

    public List<Expectation> Expectations { get; }

    /// <summary>The likeliest whose keywords suit their properties.</summary>
    public NameReading? Best => All.Find(reading => reading.Conditions.All(condition => KeywordRules.Check(condition) is null));
}
