using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.Analyzers.Tests.Parity;

/// <summary>What the analyzer and registration each say of one method.</summary>
internal sealed record Verdict(string Method, IReadOnlyList<Diagnostic> Diagnostics, IReadOnlyList<string> Problems)
{
    public bool IsRefused => Problems.Count > 0;

    /// <summary>What a strict registration refuses.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Both accept it with the same warnings, or both refuse it, for a reason in the same words.</summary>
    public bool Agrees => IsRefused
        ? Diagnostics.Any(diagnostic => Problems.Any(problem => problem.StartsWith(Reason(diagnostic), StringComparison.Ordinal)))
        : Diagnostics.Select(diagnostic => diagnostic.Message()).Order().SequenceEqual(Warnings.Order());

    public override string ToString() =>
        $"{Method}\n  analyzer: {string.Join("; ", Diagnostics)}\n  registration: {string.Join("; ", Problems)}";

    // A warning ends in how to suppress it, and registration too may add advice of its own.
    private static string Reason(Diagnostic diagnostic) =>
        diagnostic.Message()[..^$"{diagnostic.Descriptor.MessageFormat}".Split("{1}")[1].Length];
}

internal static class Verdicts
{
    /// <summary>Compiles each method into an interface of its own, then analyzes that source and registers that assembly.</summary>
    public static List<Verdict> Of(string model, string entity, IReadOnlyList<string> methods)
    {
        var source = methods.Select(
            (method, index) => $"public interface IRepository{index} : IRepository<{entity}, string> {{ {method} }}");
        var compilation = Code.Library(string.Join("\n", source)).AddSyntaxTrees(CSharpSyntaxTree.ParseText(model));
        var diagnostics = compilation.Analyze(compiles: false).ToLookup(one => one.Location.GetLineSpan().StartLinePosition.Line);
        var assembly = Assembly.Load(compilation.Image());
        var problems = Register(assembly, strict: false).ToLookup(problem => problem.Split('.', ':')[0]);
        var warnings = Register(assembly, strict: true).ToLookup(problem => problem.Split('.', ':')[0]);
        Assert.That(problems.SelectMany(same => same), Has.All.StartsWith("IRepository"), "The model itself must be right.");
        return
        [
            .. methods.Select((method, index) => new Verdict(method, [.. diagnostics[index]], [.. problems[$"IRepository{index}"]])
            {
                Warnings = [.. warnings[$"IRepository{index}"]],
            }),
        ];
    }

    private static IReadOnlyList<string> Register(Assembly assembly, bool strict)
    {
        try
        {
            new ServiceCollection().AddMongoRepositories(mongo => (strict ? mongo.Strict() : mongo).AddRepositoriesFromAssembly(assembly));
            return [];
        }
        catch (RepositoryDefinitionException refused)
        {
            return refused.Problems;
        }
    }
}
