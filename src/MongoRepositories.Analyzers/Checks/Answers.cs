using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using MongoRepositories.Grammar;

namespace MongoRepositories.Analyzers;

/// <summary>Finds code that answers a method before its name or attributes would, as the run time's router does.</summary>
internal sealed class Answers(Repository repository, Surroundings surroundings)
{
    private INamedTypeSymbol? BuiltIn => field ??=
        surroundings.Compilation.GetTypeByMetadataName("MongoRepositories.SimpleMongoRepository`2");

    /// <summary>It redeclares a built-in member or its asynchronous twin, perhaps without the token.</summary>
    public bool IsBuiltIn(IMethodSymbol method) => BuiltIn is not null
        && Namesakes(BuiltIn.Construct(repository.Entity, repository.Id), method).Any(one => Takes(one, method) && Gives(one, method));

    /// <summary>A base class or fragment that can be seen may answer it. Whether it is the registered one is not known.</summary>
    public bool IsCustom(IMethodSymbol method) => InBaseClass(method) || InFragment(method);

    private static IEnumerable<IMethodSymbol> Namesakes(INamedTypeSymbol owner, IMethodSymbol method) =>
        owner.GetMembers(method.Name).Concat(owner.GetMembers(method.Name + "Async")).OfType<IMethodSymbol>()
            .Where(one => one is { IsStatic: false, DeclaredAccessibility: Accessibility.Public } && one.Arity == method.Arity)
            .Where(one => one.Parameters.Length == method.Parameters.Length
                || (one.Parameters.Length == method.Parameters.Length + 1 && one.Parameters.Last().Type.Name == "CancellationToken"));

    private static bool Implements(INamedTypeSymbol type, INamedTypeSymbol face) =>
        type.AllInterfaces.Any(one => one.OriginalDefinition.Same(face.OriginalDefinition));

    private bool Takes(IMethodSymbol member, IMethodSymbol method) =>
        method.Parameters.All(parameter => Passes(parameter.Type, member.Parameters[parameter.Ordinal].Type));

    private bool Passes(ITypeSymbol given, ITypeSymbol wanted) => given.Same(wanted)
        || (repository.IsPlain && surroundings.Compilation.ClassifyConversion(given, wanted) is { IsImplicit: true } conversion
            && (conversion.IsReference || conversion.IsBoxing || given.Same(wanted.WithoutNullable())));

    private bool Gives(IMethodSymbol member, IMethodSymbol method) => ResultOf(method) is not { } wanted
        || (ResultOf(member) is { } given
            && (given.IsAssignableTo(wanted) || (CollectionResults.Contains(wanted) && given.ItemType == wanted.ItemType)
                || (repository.IsPlain && OutcomeResults.Converts(method.Name, given, wanted))));

    private ITypeView? ResultOf(IMethodSymbol method) => surroundings.Types.Of(method.ReturnType) switch
    {
        { FullName: "System.Void" or "System.Threading.Tasks.Task" or "System.Threading.Tasks.ValueTask" } => null,
        { FullName: "System.Threading.Tasks.Task`1" or "System.Threading.Tasks.ValueTask`1" } task => task.TypeArguments[0],
        var plain => plain,
    };

    private bool InBaseClass(IMethodSymbol method) => BuiltIn is not null && surroundings.ClassesThatSee(BuiltIn)
        .Where(type => type.Lineage().Exists(owner => owner.OriginalDefinition.Same(BuiltIn)))
        .Any(type => Implements(type, method.ContainingType) || Namesakes(type, method).Any());

    // A class that is the whole repository is a fake or a decorator, and answers nothing.
    private bool InFragment(IMethodSymbol method) => repository.Interface.AllInterfaces
        .Where(face => !face.IsOfLibrary() && (face.Same(method.ContainingType) || Namesakes(face, method).Any()))
        .Any(face => (!face.Same(method.ContainingType) && Repository.Of(face) is null)
            || surroundings.ClassesThatSee(face).Any(type => Implements(type, face) && !Implements(type, repository.Interface)));
}
