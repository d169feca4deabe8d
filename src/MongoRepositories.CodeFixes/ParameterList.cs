using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using MongoRepositories.Analyzers;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Names;
using MongoRepositories.Grammar.Signatures;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace MongoRepositories.CodeFixes;

/// <summary>Works out the parameters that a name asks for, keeping those that are already right.</summary>
internal sealed class ParameterList(MethodSource method, MethodDeclarationSyntax syntax, SemanticModel model)
{
    private readonly Signature _signature = new(method.View);
    private readonly HashSet<int> _kept = [];
    private readonly HashSet<string> _names = [];

    public ParameterListSyntax? For(IValueView entity)
    {
        if (new Readings(method.View.Name, entity, hasUpdate: false).Best is not { } reading)
        {
            return null;
        }

        // Names decide first, so that the one string of FindByFirstnameAndLastname(string lastname) stays with Lastname.
        var named = reading.Conditions.Select(condition => Keep(condition, byName: true)).ToList();
        var kept = reading.Conditions.Select((condition, index) => named[index] ?? Keep(condition, byName: false)).ToList();
        var special = Enumerable.Range(0, method.View.Parameters.Count).Except(_signature.Arguments).ToList();
        _names.UnionWith(_kept.Concat(special).Select(position => method.View.Parameters[position].Name));

        var result = ResultReader.Read(method.View.ReturnType, reading.Head.Action, entity.Type);
        List<ParameterSyntax> parameters =
        [
            .. reading.Conditions.SelectMany((condition, index) => kept[index]?.Select(Existing) ?? Generate(condition)),
            .. Paging(result, reading.Head),
            .. special.Select(Existing),
        ];
        if (method.View.Parameters.Count == 0 && result is { Awaitable: not Awaitable.None } or { Kind: ResultKind.Stream })
        {
            parameters.Add(New(Known("System.Threading.CancellationToken"), "cancellationToken", " = default"));
        }

        return syntax.ParameterList.WithParameters(ParseParameterList($"({string.Join(", ", InLegalForm(parameters))})").Parameters);
    }

    // Only the last parameters may be optional, and only the very last may be params.
    private static IEnumerable<ParameterSyntax> InLegalForm(List<ParameterSyntax> parameters) => parameters.Select((parameter, index) =>
        index == parameters.Count - 1 ? parameter
        : parameter.WithModifiers(TokenList(parameter.Modifiers.Where(modifier => !modifier.IsKind(SyntaxKind.ParamsKeyword))))
            .WithDefault(parameters.Skip(index).All(later => later.Default is not null) ? parameter.Default : null));

    private static string CamelCase(string name)
    {
        var bare = name.TrimStart('_') is { Length: > 0 } trimmed ? trimmed : name;
        var capitals = bare.TakeWhile(char.IsUpper).Count();
        var lowered = capitals > 1 && capitals < bare.Length ? capitals - 1 : capitals;
        return bare.Substring(0, lowered).ToLowerInvariant() + bare.Substring(lowered);
    }

    private static string Plural(string name) =>
        Regex.IsMatch(name, "(x|ss|us|ch|sh)$") ? name + "es" : Regex.Replace(name, "(?<![aeo])y$", "ie").TrimEnd('s') + "s";

    private List<int>? Keep(Condition condition, bool byName)
    {
        var free = _signature.Arguments.FindAll(position => !_kept.Contains(position) && !method.View.Parameters[position].IsWrittenTo);
        for (var start = 0; start < free.Count; start++)
        {
            var types = free.Skip(start).Take(ArgumentRules.MaxCount).Select(position => method.View.Parameters[position].Type).ToList();
            var count = ArgumentRules.Uses(condition, types).Select(use => use.Count).DefaultIfEmpty().Max();
            if (count > 0 && (!byName || ParameterOrder.IsNamedAfter(method.View.Parameters[free[start]].Name, condition.Path)))
            {
                _kept.UnionWith(free.GetRange(start, count));
                return free.GetRange(start, count);
            }
        }

        return null;
    }

    private IEnumerable<ParameterSyntax> Generate(Condition condition)
    {
        var name = CamelCase(condition.Property.Name);
        var element = SymbolType.SymbolOf(condition.Element.Type).WithoutNullable().WithNullableAnnotation(NullableAnnotation.None);
        return condition.Keyword switch
        {
            _ when ArgumentRules.MinCount(condition, null) == 0 => [],
            Keyword.Between => [New(element, name + "From"), New(element, name + "To")],
            Keyword.In or Keyword.NotIn => [New(Known("System.Collections.Generic.IEnumerable`1").Construct(element), Plural(name))],
            Keyword.Near => [New(Known("MongoRepositories.GeoPoint"), name)],
            Keyword.Within => [New(Known("MongoRepositories.GeoCircle"), "area")],
            Keyword.Containing or Keyword.NotContaining when condition.Property.Value.Kind == ValueKind.Collection => [New(element, name)],
            Keyword.Containing or Keyword.NotContaining or Keyword.StartingWith or Keyword.EndingWith or Keyword.Like or Keyword.NotLike
                or Keyword.Regex => [New(model.Compilation.GetSpecialType(SpecialType.System_String), name)],
            _ => [New(element, name)],
        };
    }

    private IEnumerable<ParameterSyntax> Paging(ResultShape? result, NameHead head)
    {
        var special = _signature.Special;
        if (result?.Kind is ResultKind.Page or ResultKind.Slice && special.Page is null)
        {
            yield return New(Known("MongoRepositories.PageRequest"), "page");
        }

        if (result?.Kind == ResultKind.Window && special.Scroll is null)
        {
            yield return New(Known("MongoRepositories.ScrollPosition"), "position");
        }

        if (result?.Kind == ResultKind.Window && (head.Top ?? special.Limit ?? special.Page) is null)
        {
            yield return New(Known("MongoRepositories.Limit"), "limit");
        }
    }

    private ParameterSyntax Existing(int position) => syntax.ParameterList.Parameters[position];

    private INamedTypeSymbol Known(string name) => model.Compilation.GetTypeByMetadataName(name)!;

    private ParameterSyntax New(ITypeSymbol type, string name, string ending = "")
    {
        var unique = Enumerable.Range(1, int.MaxValue - 1).Select(number => number == 1 ? name : $"{name}{number}").First(_names.Add);
        var escape = SyntaxFacts.GetKeywordKind(unique) == SyntaxKind.None ? "" : "@";
        return ParseParameterList($"({type.ToMinimalDisplayString(model, syntax.SpanStart)} {escape}{unique}{ending})").Parameters[0];
    }
}
