using Microsoft.CodeAnalysis;
using MongoRepositories.IntegrationTests.Derived.Cases;

namespace MongoRepositories.Analyzers.Tests.Parity;

public class ParityTests
{
    [Test]
    public void The_analyzer_and_registration_agree_on_every_reference_case()
    {
        var verdicts = Verdicts.Of(Code.Person, nameof(Person), [.. ReferenceCase.All.Select(one => $"{one};")]);

        Assert.That(verdicts.Where(verdict => !verdict.Agrees), Is.Empty);
        Assert.That(verdicts.Select(verdict => verdict.IsRefused), Is.EqualTo(ReferenceCase.All.Select(one => one.Error is not null)));

        // A base class in another project could have a method of this name. Every other wrong case stops the build.
        Assert.That(
            verdicts.Where(verdict => verdict.IsRefused && verdict.Diagnostics.All(one => one.Severity != DiagnosticSeverity.Error))
                .Select(verdict => verdict.Method),
            Is.EqualTo(new[] { "List<Person> FetchByLastname(string p0);" }));
    }

    [TestCase(1)]
    [TestCase(2)]
    public void The_analyzer_and_registration_agree_on_generated_interfaces(int seed)
    {
        var generator = new MethodGenerator(seed);

        var verdicts = Verdicts.Of(MethodGenerator.Model, "Order", [.. Enumerable.Range(0, 1000).Select(_ => generator.Next())]);

        Assert.That(string.Join("\n", verdicts.Where(verdict => !verdict.Agrees)), Is.Empty);
        Assert.That(verdicts.Count(verdict => verdict.IsRefused), Is.InRange(250, 750), "Both outcomes must be well tried.");
    }
}
