using Microsoft.CodeAnalysis;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;

namespace MongoRepositories.Analyzers;

/// <summary>Checks well-formed JSON against the entity: the fields that it names, and its placeholders.</summary>
internal sealed class JsonCheck(MethodSource method, SymbolValue entity, MethodPlaces places, Surroundings surroundings)
{
    private readonly HashSet<string> _computed = [];

    // Where names are followed through computed fields, registration only warns, so nothing is an error here.
    private bool _isInferred;
    private readonly List<Finding?> _findings = [];

    public IEnumerable<Finding> Check(DeclaredMethod declared)
    {
        DeclaredJson?[] parts = [declared.Filter, declared.Fields, declared.Sort, declared.Update, .. declared.ArrayFilters];
        foreach (var json in parts.Concat(declared.Stages ?? []))
        {
            if (json is not null)
            {
                _isInferred = json.Root.HasInferredNames;
                Check(json.Source, json.Root, isInArray: false);
            }
        }

        return _findings.OfType<Finding>();
    }

    // Conventions change only the case and the separators of a name.
    private static bool AreAlike(string one, string other) => Letters(one).Equals(Letters(other), StringComparison.OrdinalIgnoreCase);

    private static string Letters(string name) => name.Replace("_", "").Replace("-", "");

    private static SymbolValue? Member(SymbolValue owner, string step) => (SymbolValue?)(
        owner.Properties.FirstOrDefault(property => property.Name == step)
        ?? owner.Properties.FirstOrDefault(property => ((SymbolProperty)property).GivenName == step)
        ?? owner.Properties.FirstOrDefault(property => AreAlike(step, property.Name)))?.Value;

    private void Check(JsonSource source, JsonNode node, bool isInArray)
    {
        switch (node)
        {
            case JsonPlaceholder placeholder:
                CheckPlaceholder(source, placeholder, node, isInArray);
                break;
            case JsonText { FieldPrefix: not null } field:
                CheckRoute(source, field.Route, node.Position);
                break;

            // Quotes around a placeholder make text of it, unless its field holds something else.
            case JsonText { PatternFlags: null, Parts: [JsonPlaceholder only] }
                when FieldOf(node)?.Leaf.Kind is ValueKind.Scalar or ValueKind.Boolean:
                CheckPlaceholder(source, only, node, isInArray);
                break;
            case JsonObject document:
                foreach (var member in document.Members)
                {
                    CheckMember(source, member);
                }

                break;
            default:
                foreach (var child in node.Children)
                {
                    Check(source, child, isInArray: true);
                }

                break;
        }
    }

    private void CheckMember(JsonSource source, JsonMember member)
    {
        if (member.MayBeNew)
        {
            _computed.UnionWith(member.Key.Split('.'));
        }

        CheckRoute(source, member.Route ?? [new(member.Scope, member.Key)], member.Position);
        Check(source, member.Value, isInArray: false);
    }

    private void CheckRoute(JsonSource source, IReadOnlyList<PathPart> route, int position)
    {
        if (!_isInferred && route is [{ Scope: { } scope } only])
        {
            CheckField(source, scope, only.Path, position);
        }
    }

    private void CheckPlaceholder(JsonSource source, JsonPlaceholder placeholder, JsonNode node, bool isInArray)
    {
        var isListed = node.Role is ValueRole.Alternatives or ValueRole.List;
        var field = node.Role is ValueRole.Expression or ValueRole.Pattern ? null : FieldOf(node);
        var target = (isListed && isInArray) || node.Role == ValueRole.Pushed ? (SymbolValue?)field?.Item ?? field : field;
        _findings.Add(new PlaceholderCheck(method, places, surroundings.Types).Check(source, placeholder, target, isListed && !isInArray));
    }

    private SymbolValue? FieldOf(JsonNode node) =>
        !_isInferred && node.Field?.Split('.') is { } steps && Follow(steps, out var value) == steps.Length ? value : null;

    /// <summary>How many of the steps are mapped, and the value that those lead to.</summary>
    private int Follow(string[] steps, out SymbolValue value)
    {
        value = entity;
        for (var index = 0; index < steps.Length; index++)
        {
            var step = steps[index];
            var next = value.Kind == ValueKind.Collection && (step.All(char.IsDigit) || step[0] == '$')
                ? (SymbolValue?)value.Item
                : value.Leaf.Entry ?? Member(value.Leaf, step);
            if (next is null)
            {
                return index;
            }

            value = next;
        }

        return steps.Length;
    }

    private void CheckField(JsonSource source, string scope, string path, int position)
    {
        var steps = (scope.Length == 0 ? path : $"{scope}.{path}").Split('.');
        var mapped = Follow(steps, out var owner);

        // A mistake in the scope has been reported where that is written.
        if (mapped < steps.Length && mapped >= steps.Length - path.Split('.').Length)
        {
            _findings.Add(Misspelt(source, owner.Leaf, steps[mapped], position));
        }
    }

    private Finding? Misspelt(JsonSource source, SymbolValue owner, string step, int position)
    {
        if (owner.Kind != ValueKind.Document || step is "" or ['_' or '$', ..] || _computed.Contains(step)
            || method.Options?.Option("AllowUnmappedFields") is true
            || Spelling.Closest(step, owner.Properties.Select(property => property.Name)) is not { } meant
            || surroundings.MapsMembers || IsInSubtype(owner.Symbol, step))
        {
            return null;
        }

        var at = source.Text.IndexOf(step, position, StringComparison.Ordinal);
        var mistake = $"'{step}' is not a stored property.{Spelling.DidYouMean(meant)} "
            + "If it is meant, add [QueryOptions(AllowUnmappedFields = true)]";
        var place = at < 0 ? places.InJson(source, position) with { IsExact = false } : places.InJson(source, at, step.Length);
        return new(Rules.MisspeltField, source.Describe(mistake, position), place, meant);
    }

    private bool IsInSubtype(ITypeSymbol owner, string step) => owner is INamedTypeSymbol { IsSealed: false } open
        && surroundings.ClassesThatSee(open)
            .Where(type => type.Lineage().Concat(type.AllInterfaces).Any(parent => parent.OriginalDefinition.Same(open.OriginalDefinition)))
            .SelectMany(StoredMember.Of)
            .Any(member => member.IsStoredByDefault && (AreAlike(step, member.Name) || step == (member.GivenName ?? member.ColumnName)));
}
