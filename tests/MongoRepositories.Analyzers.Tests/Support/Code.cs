using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace MongoRepositories.Analyzers.Tests;

/// <summary>Compiles C# against the real library, and runs the analyzer on it.</summary>
internal static class Code
{
    public const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using MongoDB.Bson;
        global using MongoDB.Bson.Serialization.Attributes;
        global using MongoRepositories;
        global using MongoRepositories.IntegrationTests.Derived.Cases;
        namespace MongoRepositories.IntegrationTests.Derived.Cases { }
        """;

    private static readonly SyntaxTree UsingsTree = CSharpSyntaxTree.ParseText(Usings);

    public static string Person { get; } = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Cases", "Person.txt"));

    public static ImmutableArray<MetadataReference> References { get; } =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) is "MongoRepositories" or "MongoDB.Bson" or "MongoDB.Driver"
                or "System.Private.CoreLib" or "System.Runtime" or "System.Collections" or "System.Collections.Immutable"
                or "System.Linq.Expressions" or "System.ComponentModel" or "System.Text.RegularExpressions" or "System.Private.Uri"
                or "System.ComponentModel.Annotations")
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static string Repository(string members) => $"public interface IPeople : IMongoRepository<Person, string>\n{{\n{members}\n}}";

    /// <summary>A library with this source, in which <c>Person</c> is declared too.</summary>
    public static CSharpCompilation WithPerson(string source) => Library(source).AddSyntaxTrees(CSharpSyntaxTree.ParseText(Person));

    public static CSharpCompilation Library(string source, params MetadataReference[] references) => CSharpCompilation.Create(
        $"Project{Guid.NewGuid():N}",
        [UsingsTree, CSharpSyntaxTree.ParseText(source)],
        [.. References, .. references],
        new(OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Annotations));

    public static CSharpCompilation AsProgram(this CSharpCompilation library) => library
        .AddSyntaxTrees(CSharpSyntaxTree.ParseText("return;"))
        .WithOptions(library.Options.WithOutputKind(OutputKind.ConsoleApplication));

    /// <summary>As a build hands a project to another: a reference assembly, without its private members.</summary>
    public static MetadataReference AsReference(this CSharpCompilation library) =>
        MetadataReference.CreateFromImage(library.Image(metadataOnly: true));

    public static byte[] Image(this CSharpCompilation library, bool metadataOnly = false)
    {
        using var image = new MemoryStream();
        var result = library.Emit(image, options: new(metadataOnly: metadataOnly, includePrivateMembers: !metadataOnly));
        Assert.That(result.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error), Is.Empty);
        return image.ToArray();
    }

    /// <summary>An exception in the analyzer is among the diagnostics, as AD0001.</summary>
    public static List<Diagnostic> Analyze(this Compilation compilation, bool compiles = true)
    {
        if (compiles)
        {
            Assert.That(compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error), Is.Empty);
        }

        var found = compilation.WithAnalyzers([new RepositoryAnalyzer()]).GetAnalyzerDiagnosticsAsync().GetAwaiter().GetResult();
        return [.. found.OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start).ThenBy(diagnostic => diagnostic.Id)];
    }

    /// <summary>Each diagnostic as its id and what it underlines.</summary>
    public static string Findings(this Compilation compilation, bool compiles = true) =>
        string.Join(" | ", compilation.Analyze(compiles).Select(Describe));

    public static string Message(this Diagnostic diagnostic) => diagnostic.GetMessage(System.Globalization.CultureInfo.InvariantCulture);

    private static string Describe(Diagnostic diagnostic) =>
        $"{diagnostic.Id} {diagnostic.Location.SourceTree?.GetText().ToString(diagnostic.Location.SourceSpan) ?? diagnostic.Message()}";
}
