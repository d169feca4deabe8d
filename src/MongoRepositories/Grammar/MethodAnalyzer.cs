using MongoRepositories.Grammar.Names;
using MongoRepositories.Grammar.Signatures;

namespace MongoRepositories.Grammar;

/// <summary>A method that was understood, or else the reasons why it was not.</summary>
internal sealed record MethodAnalysis(QueryMethod? Method, IReadOnlyList<Problem> Problems)
{
    /// <summary>What the name of an understood method promises and does not keep.</summary>
    public IReadOnlyList<Doubt> Doubts { get; init; } = [];
}

/// <summary>Works out what a repository method asks for: reads its name against the entity, then binds its signature.</summary>
internal static class MethodAnalyzer
{
    public static MethodAnalysis Analyze(MethodView method, IValueView entity)
    {
        var signature = new Signature(method);
        if (method.DeclaredAction is { } declared)
        {
            var action = signature.Method.HasUpdate && declared == QueryAction.Find ? QueryAction.Update : declared;
            if (action == QueryAction.Find && PromisesDelete(method.Name))
            {
                var message = "The name says that it deletes, but its [Query] only finds. Set Delete = true, or rename the method.";
                return new(null, [new(ProblemKind.NameSyntax, message, signature.WholeName)]);
            }

            return new MethodBinder(signature, entity, new StepBudget()).Bind(new NameReading(new NameHead(action)));
        }

        if (EstimateRules.IsEstimate(signature.Method))
        {
            return EstimateRules.Bind(signature, entity);
        }

        if (method.Name.Length > StepBudget.MaxNameLength)
        {
            return TooComplex(signature, $"The name is longer than {StepBudget.MaxNameLength} characters. Shorten it");
        }

        var budget = new StepBudget();
        var analysis = AnalyzeName(signature, entity, budget);
        return budget.IsSpent
            ? TooComplex(
                signature,
                $"The name can be read in too many ways: the limit is {StepBudget.MaxReadings} readings and {StepBudget.MaxSteps} "
                + "steps. Separate its properties and keywords with '_'")
            : analysis;
    }

    private static MethodAnalysis AnalyzeName(Signature signature, IValueView entity, StepBudget budget)
    {
        var name = signature.Method.Name;
        var heads = new HeadReader(name, entity, budget).Read(signature.Method.HasUpdate, out var badHead);
        if (badHead is not null)
        {
            return new(null, [badHead, .. signature.Problems]);
        }

        var parser = new NameParser(name, entity, budget);
        var readings = heads.SelectMany(parser.Read).OrderByDescending(r => r.PropertyLetters).ThenBy(r => r.PropertyCount).ToList();
        if (readings.Count == 0)
        {
            return new(null, [new NameDiagnosis(name, entity, heads, parser.Expectations).Explain(), .. signature.Problems]);
        }

        var binder = new MethodBinder(signature, entity, budget);
        var bound = readings.Select(reading => (Reading: reading, Analysis: binder.Bind(reading))).ToList();
        var fitting = bound.FindAll(candidate => candidate.Analysis.Method is not null);
        if (fitting.Count == 0)
        {
            return bound.Select(candidate => candidate.Analysis).OrderBy(analysis => analysis.Problems.Sum(Gravity)).First();
        }

        var (first, best) = fitting[0];
        if (fitting.Count == 1)
        {
            return best;
        }

        // The reading with the longest property names wins only if it has no spelling that would rule out any of its rivals.
        var second = fitting[1].Reading;
        var spelling = first.SpellOut();
        var isLongest = first.PropertyLetters > second.PropertyLetters || first.PropertyCount < second.PropertyCount;
        var stillFitting = new NameParser(spelling, entity, budget).Read(first.Head).Count(r => binder.Bind(r).Method is not null);
        if (isLongest && stillFitting >= fitting.Count)
        {
            return best;
        }

        var message = $"The name can be read as '{first.Describe()}' or as '{second.Describe()}'. "
            + $"Mark the parts with '_': write '{spelling}' for the first or '{second.SpellOut()}' for the second.";
        return new(null, [new(ProblemKind.AmbiguousName, message, signature.WholeName)]);
    }

    private static bool PromisesDelete(string name) =>
        new string(name.TakeWhile((letter, index) => index == 0 || char.IsLower(letter)).ToArray()) is "Delete" or "Remove";

    // When no reading fits, the one with the mildest problems is most likely the one that was meant.
    private static int Gravity(Problem problem) => problem.Kind switch
    {
        ProblemKind.UnsuitableKeyword => 3,
        ProblemKind.ParameterCount => 2,
        _ => 1,
    };

    private static MethodAnalysis TooComplex(Signature signature, string message) =>
        new(null, [new(ProblemKind.TooComplex, $"{message}, or declare the filter with [Query].", signature.WholeName)]);
}
