using System.Reflection;
using System.Runtime.Versioning;
using Microsoft.CodeAnalysis.CSharp;
using MongoRepositories.CodeFixes;

namespace MongoRepositories.Analyzers.Tests;

public class PackagingTests
{
    [Test]
    public void The_analyzer_references_only_the_compiler_and_what_that_references()
    {
        var compiler = typeof(CSharpCompilation).Assembly;

        Assert.That(
            typeof(RepositoryAnalyzer).Assembly.GetReferencedAssemblies().Select(reference => reference.Name),
            Is.SubsetOf(compiler.GetReferencedAssemblies().Append(compiler.GetName()).Select(one => one.Name).Append("netstandard")));
    }

    [TestCase(typeof(RepositoryAnalyzer))]
    [TestCase(typeof(SpellingFix))]
    public void Both_assemblies_load_in_any_host(Type type) => Assert.That(
        type.Assembly.GetCustomAttribute<TargetFrameworkAttribute>().FrameworkName, Is.EqualTo(".NETStandard,Version=v2.0"));

    [Test]
    public void Every_help_link_leads_to_a_heading_of_the_manual()
    {
        var anchors = File.ReadLines(Path.Combine(AppContext.BaseDirectory, "analyzer.md"))
            .Where(line => line.StartsWith("### MREP", StringComparison.Ordinal))
            .Select(line => $"docs/analyzer.md#{line[4..].ToLowerInvariant()}");

        Assert.That(new RepositoryAnalyzer().SupportedDiagnostics.Select(rule => rule.HelpLinkUri), Is.EqualTo(anchors));
    }
}
