using Microsoft.CodeAnalysis;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Grammar.Names;
using MongoRepositories.Grammar.Signatures;

namespace MongoRepositories.Analyzers;

/// <summary>Checks one method against one repository, and decides how sure each finding is.</summary>
internal sealed class MethodCheck(MethodSource method, Repository repository, SymbolValue entity, Surroundings surroundings)
{
    private readonly List<Finding> _findings = [];

    // The name would be of the form Verb…By… but for a slip in its verb.
    private bool _misspellsVerb;

    private MethodPlaces Places => field ??= new(method, repository, surroundings.Compilation);

    private bool IsInherited => !method.Declarations.All[0].ContainingType.Same(repository.Interface);

    public List<Finding> Run()
    {
        if (method.Declared is { Problems.Count: > 0 } malformed)
        {
            AddMalformed(malformed);
        }
        else
        {
            Analyze();
        }

        return _findings.Count == 0 ? _findings : Weigh();
    }

    // A method named Watch… that gives no changes may well be implemented by code that is out of sight.
    private bool HasQueryForm(string name) => Vocabulary.HasQueryForm(name)
        && (!name.HasWord(0, Vocabulary.Watch) || WatchRules.WatchedBy(method.View.ReturnType) is not null);

    private void AddMalformed(DeclaredMethod declared) => _findings.AddRange(declared.Problems.Select(problem => new Finding(
        Rules.DeclaredQuery,
        problem.Message,
        problem.Source is null ? Places.Declaration : Places.InJson(problem.Source, problem.Position))));

    private void Analyze()
    {
        var analysis = MethodAnalyzer.Analyze(method.View, entity);
        if (analysis.Method is not { } query)
        {
            AddProblems(analysis.Problems);
            return;
        }

        _findings.AddRange(new PromiseCheck(method, repository, Places, surroundings.Compilation).Check(query, analysis.Doubts));
        if (ParameterOrder.Check(method.View, query) is var (position, message))
        {
            _findings.Add(new(Rules.ParameterOrder, message, Places.Parameter(position)));
        }

        if (ProjectionCheck.ProjectionOf(query, entity.Type) is { } projection)
        {
            _findings.AddRange(new ProjectionCheck(repository, entity, surroundings).Check(projection, Places.Result));
        }

        if (method.Declared is { } declared)
        {
            _findings.AddRange(declared.ProblemWith(query) is { } clash ? [new(Rules.DeclaredQuery, clash, Places.Declaration)] : []);
            _findings.AddRange(new JsonCheck(method, entity, Places, surroundings).Check(declared));
        }
    }

    // A problem is an error only if the method is also wrong under the mapping that would suit it best.
    private void AddProblems(IReadOnlyList<Problem> problems)
    {
        var stored = Under(Assumption.AllMembers);
        var needsConverter = stored.Any(problem => problem.Kind == ProblemKind.UnsuitableKeyword);
        var remaining = stored.Count == 0 || Under(Assumption.ConvertedToText).Count == 0 ? []
            : needsConverter ? Under(Assumption.ConvertedToAnything)
            : stored;
        var lasting = problems.Where(problem => remaining.Any(other => other.Kind == problem.Kind && other.Span == problem.Span)).ToList();
        if (lasting.Count < problems.Count && !(needsConverter ? surroundings.ChoosesSerializers : surroundings.MapsMembers))
        {
            _findings.AddRange(problems.Except(lasting).Select(problem => Describe(problem, Rules.NeedsMapping)));
        }

        _findings.AddRange((lasting.Count > 0 ? lasting : remaining).Select(problem => Describe(
            problem,
            problem is { Suggestion: null, Owner: SymbolValue { HidesMembers: true } } ? Rules.NeedsMapping : Rules.For(problem.Kind))));
    }

    private IReadOnlyList<Problem> Under(Assumption assumption) =>
        MethodAnalyzer.Analyze(method.View, surroundings.EntityOf(repository, assumption)).Problems;

    private Finding Describe(Problem problem, DiagnosticDescriptor rule)
    {
        _misspellsVerb |= problem is { Span.Start: 0, Suggestion: { } verb } && char.ToUpperInvariant(method.View.Name[0]) == verb[0]
            && HasQueryForm(verb + method.View.Name.Substring(problem.Span.Length));
        return new(rule, problem.Message, Places.Of(problem), problem.Suggestion);
    }

    // What is wrong as a query does not matter if other code answers the method, and that code may be out of sight.
    private List<Finding> Weigh()
    {
        var (symbol, answers) = (method.Symbol, new Answers(repository, surroundings));
        if (method.IsBroken || repository.HasBody(symbol) || (!method.IsDeclared && answers.IsBuiltIn(symbol))
            || answers.IsCustom(symbol))
        {
            return [];
        }

        var isQuery = _misspellsVerb || HasQueryForm(symbol.Name);
        if (method.IsDeclared || (isQuery && !IsInherited))
        {
            return _findings;
        }

        // The shared methods of a library are often implemented by its users, so only what looks like a slip is worth a warning.
        return
        [
            .. _findings
                .Where(finding => !IsInherited || repository.IsPlain || !surroundings.IsLibrary || (isQuery && IsSlip(finding)))
                .Select(finding => finding with
                {
                    Rule = finding.Rule.DefaultSeverity == DiagnosticSeverity.Error ? Rules.Unanswered : finding.Rule,
                }),
        ];
    }

    private bool IsSlip(Finding finding) => finding.Suggestion is not null || finding.Rule == Rules.ParameterOrder
        || (Repository.Of(method.Symbol.ContainingType) is not null && finding.Rule != Rules.UnknownProperty
            && finding.Rule != Rules.NameSyntax && finding.Rule != Rules.NeedsMapping);
}
