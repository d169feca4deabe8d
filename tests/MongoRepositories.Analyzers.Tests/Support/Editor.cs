using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Host.Mef;
using Microsoft.CodeAnalysis.Text;
using MongoRepositories.CodeFixes;

namespace MongoRepositories.Analyzers.Tests;

/// <summary>A workspace with one open document, which knows of the fixes and completion only as a package's analyzer file.</summary>
internal sealed class Editor : IDisposable, IAnalyzerAssemblyLoader
{
    private readonly AdhocWorkspace _workspace = new(MefHostServices.DefaultHost);

    public Editor(string source)
    {
        var project = _workspace.AddProject("Project", LanguageNames.CSharp)
            .WithCompilationOptions(new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary))
            .AddMetadataReferences(Code.References)
            .AddAnalyzerReference(new AnalyzerFileReference(typeof(NameCompletion).Assembly.Location, this));
        Document = project.AddDocument("Usings.cs", Code.Usings).Project.AddDocument("Person.cs", Code.Person).Project
            .AddDocument("Open.cs", source);
    }

    public Document Document { get; private set; }

    public Document Holding(string source) => Document.WithText(SourceText.From(source));

    /// <summary>Applies the fix for the first diagnostic, and gives the new text; null if no fix is offered.</summary>
    public async Task<string> FixAsync(CodeFixProvider provider)
    {
        var diagnostic = (await Document.Project.GetCompilationAsync()).Analyze()
            .First(one => provider.FixableDiagnosticIds.Contains(one.Id));
        List<CodeAction> actions = [];
        await provider.RegisterCodeFixesAsync(new(Document, diagnostic, (action, _) => actions.Add(action), default));
        if (actions.Count == 0)
        {
            return null;
        }

        var change = (await actions.Single().GetOperationsAsync(default)).OfType<ApplyChangesOperation>().Single();
        Document = change.ChangedSolution.GetDocument(Document.Id);
        return (await Document.GetTextAsync()).ToString();
    }

    public async Task<string> FindingsAsync() => (await Document.Project.GetCompilationAsync()).Findings();

    public void Dispose() => _workspace.Dispose();

    void IAnalyzerAssemblyLoader.AddDependencyLocation(string fullPath)
    {
    }

    Assembly IAnalyzerAssemblyLoader.LoadFromPath(string fullPath) => Assembly.LoadFrom(fullPath);
}
