using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using MongoRepositories.Grammar;

namespace MongoRepositories.Analyzers;

/// <summary>A method and its redeclarations in one repository, and the library's attributes that count among theirs.</summary>
internal sealed class MethodDeclarations : InheritedAttributes<IMethodSymbol, AttributeData>
{
    private readonly List<PlacedAttribute<IMethodSymbol, AttributeData>> _counting;

    public MethodDeclarations(IMethodSymbol method, Repository repository)
    {
        var hiders = repository.IsPlain && method.IsAbstract
            ? repository.Hiders(method).Where(hider => hider.ReturnType.Same(method.ReturnType)).ToList()
            : [];
        var again = hiders.Append(method).SelectMany(repository.Explicit).Where(one => one.IsAbstract).Concat(hiders);
        All = [.. again.OrderByDescending(one => one.ContainingType.AllInterfaces.Length), method];
        _counting = Among(All);
    }

    /// <summary>The most specific first, and the method itself last.</summary>
    public List<IMethodSymbol> All { get; }

    public IMethodSymbol Method => All[All.Count - 1];

    /// <summary>The declaration whose parameter names the placeholders use, and in which findings are shown.</summary>
    public IMethodSymbol Shown => _counting.Find(one => one.HasPlaceholders)?.Method ?? All[0];

    public List<AttributeData> Attributes => _counting.ConvertAll(one => one.Attribute);

    public string? Problem => ProblemWith(_counting);

    public bool HasRedeclaredAttributes => All.Take(All.Count - 1).Any(one => AttributesOf(one).Any() || one.Parameters.Any(IsSkippable));

    public bool SkipsIfNull(int position) => All.Exists(one => IsSkippable(one.Parameters[position]));

    public bool AgreeWith(MethodDeclarations other) => Agree(_counting, other._counting)
        && Method.Parameters.All(parameter => SkipsIfNull(parameter.Ordinal) == other.SkipsIfNull(parameter.Ordinal));

    protected override IEnumerable<PlacedAttribute<IMethodSymbol, AttributeData>> AttributesOf(IMethodSymbol method) =>
        method.GetAttributes().Where(one => one.AttributeClass.IsOfLibrary())
            .Select(one => new PlacedAttribute<IMethodSymbol, AttributeData>(
                method, one, one.AttributeClass!.Name, one.Text() is not null));

    protected override bool IsMoreSpecific(IMethodSymbol method, IMethodSymbol other) =>
        method.ContainingType.AllInterfaces.Any(other.ContainingType.Same);

    protected override bool AreEqual(AttributeData one, AttributeData other) =>
        one.AttributeClass.Same(other.AttributeClass) && ArgumentsOf(one).SequenceEqual(ArgumentsOf(other));

    protected override string OwnerOf(IMethodSymbol method) => method.ContainingType.Display();

    protected override List<string> ParameterNamesOf(IMethodSymbol method) => [.. method.Parameters.Select(parameter => parameter.Name)];

    private static bool IsSkippable(IParameterSymbol parameter) => parameter.GetAttributes().Named("SkipIfNullAttribute") is not null;

    private static IEnumerable<string> ArgumentsOf(AttributeData attribute) => attribute.ConstructorArguments
        .Select(argument => argument.ToCSharpString())
        .Concat(attribute.NamedArguments
            .Where(argument => argument.Value is not { Kind: TypedConstantKind.Primitive, Value: null or false or 0 })
            .Select(argument => $"{argument.Key} = {argument.Value.ToCSharpString()}").OrderBy(text => text, StringComparer.Ordinal));
}
