using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MongoRepositories.UnitTests.Architecture;

/// <summary>Resolves each identifier of the library to the file that declares it, and holds docs/architecture.md to that.</summary>
public sealed class LayerTests
{
    private const string ImplicitUsings = "global using System; global using System.Collections.Generic; global using System.IO; "
        + "global using System.Linq; global using System.Threading; global using System.Threading.Tasks;";

    // Each may use only those before it.
    private static readonly string[] Folders =
    [
        "Errors", "Domain", "Grammar", "Mapping", "Filters", "Entities", "Server", "Store", "Sequences", "Validation", "Reading", "Writing",
        "ChangeStreams", "Queries", "Checking", "Template", "Repositories", "Migrations", "Outbox", "Configuration",
    ];

    private static readonly string Source = Path.Combine(Checkout.Root, "src", "MongoRepositories");
    private static readonly Lazy<List<Use>> Uses = new(FindUses);

    [Test]
    public void Each_folder_has_a_place_in_the_order()
    {
        var withCode = Directory.GetDirectories(Source)
            .Where(one => Directory.GetFiles(one, "*.cs", SearchOption.AllDirectories).Length > 0);

        Assert.That(withCode.Select(Path.GetFileName).Except(["bin", "obj"]), Is.EquivalentTo(Folders));
    }

    [Test]
    public void Each_folder_uses_only_those_before_it()
    {
        var inLibrary = Uses.Value.FindAll(use => use.Declaration is not null);

        var backwards = inLibrary.Where(use => PlaceOf(use.Declaration) > PlaceOf(use.File));

        Assert.That(backwards.Select(use => $"{use.File} uses {use.Name} of {use.Declaration}").Distinct(), Is.Empty);
        Assert.That(inLibrary.Select(use => PlaceOf(use.File)).Distinct().Count(), Is.EqualTo(Folders.Length), "folders resolved");
    }

    [TestCase("DriverCollection", "Server/DriverCollection.cs", "Store/EntityStore.cs",
        "Outbox/Storing/EventCollection.cs", "Outbox/Storing/QueueCollection.cs")]
    [TestCase("DatabaseHandle.Collection", "Server/DriverCollection.cs")]
    [TestCase("IMongoDatabase.GetCollection", "Server/DatabaseHandle.cs", "Template/IndexSynchronizer.cs",
        "Template/MongoTemplate.Database.cs", "Template/MongoTemplate.Indexes.cs", "Sequences/Counters.cs",
        "Migrations/MigrationHistory.cs")]
    [TestCase("CallContext.RestrictionOf", "Store/EntityStore.cs")]
    [TestCase("EntityStore.FindHighestUnrestrictedAsync", "Sequences/SequenceStart.cs")]
    [TestCase("EntityStore.WatchEventsAsync", "ChangeStreams/EventCursor.cs")]
    [TestCase("EntityStore.WriteAsync", "Writing/WriteSender.cs")]
    [TestCase("EntityStore.FindAndWriteAsync", "Writing/WriteSender.cs")]
    [TestCase(
        "EntityStore.FindIdsUnrestrictedAsync",
        "Writing/EmbeddedIds.cs", "Writing/Saving/StoredDocuments.cs", "Writing/Steps/UpsertIds.cs", "Writing/StoredIds.cs")]
    public void No_other_file_steps_off_the_path(string name, params string[] files) =>
        Assert.That(Uses.Value.Where(use => use.Name == name).Select(use => use.File).Distinct(), Is.EquivalentTo(files));

    private static int PlaceOf(string file) => Array.IndexOf(Folders, file.Split('/')[0]);

    private static string NameOf(string file) => Path.GetRelativePath(Source, file).Replace('\\', '/');

    private static List<Use> FindUses()
    {
        var options = new CSharpParseOptions(LanguageVersion.CSharp14);
        var trees = Folders.SelectMany(folder => Directory.GetFiles(Path.Combine(Source, folder), "*.cs", SearchOption.AllDirectories))
            .Select(file => CSharpSyntaxTree.ParseText(File.ReadAllText(file), options, NameOf(file)))
            .ToList();
        var usings = CSharpSyntaxTree.ParseText(ImplicitUsings + File.ReadAllText(Path.Combine(Source, "GlobalUsings.cs")), options);
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(file => !Path.GetFileName(file).StartsWith("MongoRepositories", StringComparison.Ordinal))
            .Select(file => MetadataReference.CreateFromFile(file));
        var compilation = CSharpCompilation.Create("Library", [.. trees, usings], references, new(OutputKind.DynamicallyLinkedLibrary));
        return [.. trees.AsParallel().SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree)))];
    }

    private static IEnumerable<Use> UsesIn(SemanticModel model)
    {
        foreach (var name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            var symbol = model.GetSymbolInfo(name).Symbol;
            if (symbol is ITypeSymbol or IMethodSymbol or IPropertySymbol or IFieldSymbol && !name.IsVar)
            {
                var fullName = symbol is ITypeSymbol ? symbol.Name : $"{symbol.ContainingType.Name}.{symbol.Name}";
                yield return new(model.SyntaxTree.FilePath, fullName, symbol.Locations.FirstOrDefault()?.SourceTree?.FilePath);
            }
        }
    }

    private sealed record Use(string File, string Name, string Declaration);
}
