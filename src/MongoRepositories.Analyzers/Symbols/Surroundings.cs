using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MongoRepositories.Analyzers;

/// <summary>What can be seen from one compilation. Searches are made only once a method looks wrong, so right code never pays.</summary>
internal sealed class Surroundings
{
    private readonly SymbolMapping[] _mappings;
    private readonly ConcurrentDictionary<IAssemblySymbol, List<INamedTypeSymbol>> _classes = new(SymbolEqualityComparer.Default);

    public Surroundings(Compilation compilation)
    {
        Compilation = compilation;
        Types = new(compilation);
        _mappings = [.. Enum.GetValues(typeof(Assumption)).Cast<Assumption>().Select(one => new SymbolMapping(Types, one))];
    }

    public Compilation Compilation { get; }

    public SymbolTypes Types { get; }

    public SymbolMapping Defaults => _mappings[(int)Assumption.Defaults];

    /// <summary>A project that references this one may hold fragments, a base class or the mapping.</summary>
    public bool IsLibrary => Compilation.Options.OutputKind is OutputKind.DynamicallyLinkedLibrary or OutputKind.NetModule;

    public bool ChoosesSerializers =>
        Calls("AddConverter", "AddSerializer", "RegisterSerializer", "UseConventions", "Annotate", "UnwrapSingleValueTypes");

    public bool UsesDataAnnotations => Calls("UseDataAnnotations");

    /// <summary>The registration is in this project, so what it does not call, nobody does.</summary>
    public bool Registers => !IsLibrary && Calls("AddMongoRepositories");

    public bool AnnotatesMembers => Calls("Annotate", "Transient", "Version", "UnmapMember", "UnmapProperty");

    public bool MapsMembers =>
        UsesDataAnnotations || Calls("Field", "Member", "Annotate", "MapMember", "MapField", "MapProperty", "SetElementName");

    public bool MapsIds => Calls("Id", "Annotate", "MapIdMember", "MapIdField", "MapIdProperty", "SetIdMember");

    private HashSet<string> CalledNames => field ??=
    [
        .. Compilation.SyntaxTrees.SelectMany(tree => tree.GetRoot().DescendantNodes()).OfType<InvocationExpressionSyntax>()
            .Select(call => (call.Expression as MemberAccessExpressionSyntax)?.Name.Identifier.ValueText).OfType<string>(),
    ];

    private HashSet<string> NamesInPlainRegistrations => field ??=
    [
        .. Compilation.SyntaxTrees.SelectMany(tree => tree.GetRoot().DescendantNodes()).OfType<GenericNameSyntax>()
            .Where(name => name is { Identifier.ValueText: "AddRepository", Arity: 3 })
            .SelectMany(name => name.TypeArgumentList.Arguments[0].DescendantTokens()).Select(token => token.ValueText),
    ];

    /// <summary>A call of <c>AddRepository&lt;TRepository, T, TId&gt;</c> in this project has the name of this type.</summary>
    public bool MayAddPlain(INamedTypeSymbol type) => NamesInPlainRegistrations.Contains(type.Name);

    public SymbolValue EntityOf(Repository repository, Assumption assumption = Assumption.Defaults) =>
        _mappings[(int)assumption].Entity(repository.Entity, repository.Id);

    /// <summary>The classes, of this project and those that it references, that could derive from or implement a type.</summary>
    public IEnumerable<INamedTypeSymbol> ClassesThatSee(INamedTypeSymbol type) => Compilation.SourceModule.ReferencedAssemblySymbols
        .Prepend(Compilation.Assembly)
        .Where(assembly => assembly.Name != SymbolFacts.Library && Sees(assembly, type.ContainingAssembly.Name))
        .SelectMany(assembly => _classes.GetOrAdd(assembly, one => [.. ClassesIn(one.GlobalNamespace)]));

    private static bool Sees(IAssemblySymbol assembly, string name) =>
        assembly.Name == name || assembly.Modules.Any(module => module.ReferencedAssemblies.Any(other => other.Name == name));

    private static IEnumerable<INamedTypeSymbol> ClassesIn(INamespaceOrTypeSymbol owner) =>
        (owner is INamespaceSymbol space ? space.GetMembers() : owner.GetTypeMembers()).SelectMany(member =>
            member is INamedTypeSymbol { TypeKind: TypeKind.Class } type ? ClassesIn(member).Prepend(type) : ClassesIn(member));

    private bool Calls(params string[] methods) => CalledNames.Overlaps(methods);
}
