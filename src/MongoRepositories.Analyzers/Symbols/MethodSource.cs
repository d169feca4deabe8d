using Microsoft.CodeAnalysis;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;

namespace MongoRepositories.Analyzers;

/// <summary>A method and its query attributes, as the grammar takes them.</summary>
internal sealed class MethodSource
{
    public MethodSource(MethodDeclarations declarations, SymbolTypes types)
    {
        Declarations = declarations;
        var (symbol, attributes) = (declarations.Shown, declarations.Attributes);
        if (attributes.Count > 0)
        {
            Derive = attributes.Named("DeriveAttribute");
            Query = attributes.Named("QueryAttribute");
            Update = attributes.Named("UpdateAttribute");
            Aggregation = attributes.Named("AggregationAttribute");
            Options = attributes.Named("QueryOptionsAttribute");
        }

        var parameters = new ParameterView[symbol.Parameters.Length];
        foreach (var parameter in symbol.Parameters)
        {
            parameters[parameter.Ordinal] = new(parameter.Name, types.Of(parameter.Type), parameter.RefKind is RefKind.Ref or RefKind.Out)
            {
                SkipsIfNull = declarations.SkipsIfNull(parameter.Ordinal),
                CanBeNull = !parameter.Type.IsValueType || !parameter.Type.WithoutNullable().Same(parameter.Type),
            };
        }

        View = new(Derive is null ? Symbol.Name : Derive.Text() ?? "", parameters, types.Of(symbol.ReturnType))
        {
            SameItem = attributes.Named("SameItemAttribute")?.ConstructorArguments.FirstOrDefault().Value as bool?,
        };
        if ((Query ?? Update ?? Aggregation) is not null)
        {
            Declared = new(ReadDeclaration(), [.. parameters.Select(parameter => parameter.Name)]);
            View = Declared.Describe(View);
        }
    }

    public MethodDeclarations Declarations { get; }

    public IMethodSymbol Symbol => Declarations.Method;

    public MethodView View { get; }

    /// <summary>Null when no attribute has JSON.</summary>
    public DeclaredMethod? Declared { get; }

    public AttributeData? Derive { get; }

    public AttributeData? Query { get; }

    public AttributeData? Update { get; }

    public AttributeData? Aggregation { get; }

    public AttributeData? Options { get; }

    /// <summary>An attribute says that it is a query.</summary>
    public bool IsDeclared => Declared is not null || (Derive ?? Options) is not null;

    /// <summary>The compiler has an error of its own for it.</summary>
    public bool IsBroken => Symbol.ReturnType.IsBroken() || Symbol.Parameters.Any(parameter => parameter.Type.IsBroken())
        || Declarations.All.SelectMany(one => one.GetAttributes()).Any(attribute => attribute.AttributeConstructor is null
            || attribute.ConstructorArguments.Any(argument => argument.Kind == TypedConstantKind.Error));

    /// <summary>An <c>[AcceptWarning]</c> names this kind of warning, on a declaration, on its interface or on the repository.</summary>
    public bool Accepts(string kind, Repository repository) => Declarations.All
        .SelectMany(one => new ISymbol[] { one, one.ContainingType }).Append(repository.Interface)
        .SelectMany(symbol => symbol.GetAttributes())
        .Any(attribute => attribute.IsAcceptance() && attribute.ConstructorArguments.Any(given => Names(given, kind)));

    private static bool Names(TypedConstant kind, string name) =>
        kind.Type?.GetMembers(name).OfType<IFieldSymbol>().Any(member => Equals(member.ConstantValue, kind.Value)) == true;

    private Declaration ReadDeclaration() => new()
    {
        Filter = Query?.Text(),
        Fields = Query?.Option("Fields") as string,
        Sort = Query?.Option("Sort") as string,
        Flags = [.. new[] { QueryAction.Count, QueryAction.Exists, QueryAction.Delete }.Where(flag => Query?.Option($"{flag}") is true)],
        Update = Update is null ? null : Update.Text() ?? "",
        ArrayFilters = Update?.NamedArguments.FirstOrDefault(argument => argument.Key == "ArrayFilters").Value
            is { Kind: TypedConstantKind.Array, IsNull: false } filters
                ? [.. filters.Values.Select(filter => filter.Value as string ?? "")]
                : [],
        Stages = Aggregation is null ? null
            : Aggregation.ConstructorArguments is [{ Kind: TypedConstantKind.Array, IsNull: false } stages]
                ? [.. stages.Values.Select(stage => stage.Value as string ?? "")]
            : [],
    };
}
