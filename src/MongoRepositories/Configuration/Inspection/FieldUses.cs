using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;
using MongoRepositories.Queries;

namespace MongoRepositories.Configuration;

/// <summary>What a query does with a field, in the order that an index should have its keys.</summary>
internal enum UseKind { Equality, Sort, Range, Within, Near, Text }

/// <param name="Kind">What is done with it.</param>
/// <param name="Property">The property path, as an attribute would name it.</param>
/// <param name="Stored">The stored path.</param>
/// <param name="IsArray">Whether one document can have several values there.</param>
/// <param name="Direction">Of a sort key, 1 or -1.</param>
internal sealed record FieldUse(UseKind Kind, string Property, string Stored, bool IsArray = false, int Direction = 1)
{
    /// <summary>What is stored there, if the mapping knows.</summary>
    public Codec? Leaf { get; init; }

    /// <summary>Whether a document without the field can match.</summary>
    public bool MatchesMissing { get; init; }

    public bool IsText => Leaf is { Kind: ValueKind.Text, IsTextOrObjectId: false };

    public bool HasFewValues =>
        Leaf is not null && (Leaf.Kind == ValueKind.Boolean || (Nullable.GetUnderlyingType(Leaf.Type) ?? Leaf.Type).IsEnum);
}

/// <summary>Finds the fields that a method tests and sorts by.</summary>
internal sealed class FieldUses(QueryBinder binder, DocumentModel entity)
{
    /// <summary>One for each Or branch, as each needs an index of its own.</summary>
    public IEnumerable<QueryBranch> Branches()
    {
        var (method, declared) = (binder.Method, DeclaredCompiler.Read(binder.Signature));

        // Only the stages that a pipeline starts with can use an index.
        var stages = declared.Stages?.Select(stage => RoleMarker.MembersOf(stage.Root)[0]).ToList() ?? [];
        var matches = stages.TakeWhile(stage => stage.Key == "$match").Select(stage => stage.Value).ToList();
        var next = stages.Skip(matches.Count).FirstOrDefault();
        List<FieldUse> shared =
        [
            .. method.Orders.Select(order => Use(UseKind.Sort, order.Path) with { Direction = order.Descending ? -1 : 1 }),
            .. SortKeys(next?.Key == "$sort" ? next.Value : declared.Sort?.Root),
            .. method.Special.Text is null ? [] : (FieldUse[])[new(UseKind.Text, "", "")],
        ];
        var branches = method.Branches.Count > 0
            ? method.Branches.Select(branch => branch.Where(CanUseIndex).Select(Use).ToList())
            : All(declared.Filter is { } filter ? [filter.Root] : matches);
        var isLimited = method.Top is not null || (method.Special.Limit ?? method.Special.Page ?? method.Special.Scroll) is not null;
        var isCollated = binder.Options.Collation is not null || method.Special.Collation is not null;
        return branches.Select(branch => new QueryBranch([.. branch, .. shared], isLimited, isCollated));
    }

    // Whether a list is empty is told by its first item, which is no key of an index on the list.
    private static bool CanUseIndex(Criterion criterion) =>
        criterion.Keyword is not (Keyword.Empty or Keyword.NotEmpty) || criterion.Path[^1].Value.Kind != ValueKind.Collection;

    private FieldUse Use(Criterion criterion)
    {
        // A condition through a reference ends as a list of ids.
        var reference = criterion.Path.ToList().FindIndex(step => step.ReferencedId is not null);
        var looksUpIds = reference >= 0 && reference < criterion.Path.Count - 1 && !criterion.Path[reference + 1].IsId;
        var steps = reference < 0 ? criterion.Path : [.. criterion.Path.Take(reference + 1)];
        var matchesMissing = criterion.Keyword
            is Keyword.Null or Keyword.Empty or Keyword.NotEqual or Keyword.NotIn or Keyword.NotContaining or Keyword.NotLike;
        return Use(looksUpIds ? UseKind.Equality : KindOf(criterion), steps) with { MatchesMissing = matchesMissing };
    }

    private static UseKind KindOf(Criterion criterion) => criterion.Keyword switch
    {
        Keyword.Near => UseKind.Near,
        Keyword.Within => UseKind.Within,
        Keyword.Equal or Keyword.In or Keyword.Null or Keyword.True or Keyword.False => UseKind.Equality,
        Keyword.Containing when criterion.Form is not (ArgumentForm.Text or ArgumentForm.Pattern) => UseKind.Equality,
        _ => UseKind.Range,
    };

    private FieldUse Use(UseKind kind, IReadOnlyList<IPropertyView> steps)
    {
        var path = FieldPath.Of(entity, steps).Pointer;
        var isArray = path.CrossesArray || path.Codec.Kind == ValueKind.Collection;
        return new(kind, string.Join('.', steps.Select(step => step.Name)), path.Stored, isArray) { Leaf = path.Codec.Leaf };
    }

    private FieldUse Use(UseKind kind, JsonMember member)
    {
        var (stored, codec) = new StoredPaths(entity, allowsLookalikes: true).Resolve(member.Key, member.Position);
        return new(kind, member.Key, stored, codec?.Kind == ValueKind.Collection) { Leaf = codec?.Leaf };
    }

    private IEnumerable<FieldUse> SortKeys(JsonNode? sort) => (sort is null ? [] : RoleMarker.MembersOf(sort))
        .Where(key => key is { Scope: not null, Value: JsonScalar })
        .Select(key => Use(UseKind.Sort, key) with { Direction = key.Value is JsonScalar { Source: "-1" } ? -1 : 1 });

    private List<List<FieldUse>> All(IEnumerable<JsonNode> filters) =>
        filters.SelectMany(RoleMarker.MembersOf).Select(Alternatives).Aggregate(
            (List<List<FieldUse>>)[[]],
            (branches, alternatives) => [.. branches.SelectMany(_ => alternatives, (branch, more) => branch.Concat(more).ToList())]);

    private List<List<FieldUse>> Alternatives(JsonMember condition) => condition.Key switch
    {
        "$and" => All(RoleMarker.ItemsOf(condition.Value)),
        "$or" => [.. RoleMarker.ItemsOf(condition.Value).SelectMany(branch => All([branch]))],
        "$text" => [[new(UseKind.Text, "", "")]],
        _ when condition.Scope is null => [[]],
        _ => [[Use(KindOf(condition.Value), condition)]],
    };

    private static UseKind KindOf(JsonNode test) => test is JsonText { PatternFlags: not null } ? UseKind.Range
        : test.Role == ValueRole.Equality ? UseKind.Equality
        : RoleMarker.MembersOf(test).FirstOrDefault()?.Key switch
        {
            "$eq" or "$in" or "$all" => UseKind.Equality,
            "$near" or "$nearSphere" => UseKind.Near,
            "$geoWithin" or "$geoIntersects" => UseKind.Within,
            _ => UseKind.Range,
        };
}
