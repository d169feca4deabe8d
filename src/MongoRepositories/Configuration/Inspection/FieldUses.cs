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
internal sealed record FieldUse(UseKind Kind, string Property, string Stored, bool IsArray = false, int Direction = 1);

/// <summary>Finds the fields that a method tests and sorts by.</summary>
internal sealed class FieldUses(QueryBinder binder, DocumentModel entity)
{
    /// <summary>One list for each Or branch, as each needs an index of its own.</summary>
    public IEnumerable<List<FieldUse>> Branches()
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
            ? method.Branches.Select(branch => branch.Select(Use).ToList())
            : All(declared.Filter is { } filter ? [filter.Root] : matches);
        return branches.Select(branch => (List<FieldUse>)[.. branch, .. shared]);
    }

    private FieldUse Use(Criterion criterion)
    {
        // A condition through a reference ends as a list of ids.
        var reference = criterion.Path.ToList().FindIndex(step => step.ReferencedId is not null);
        var looksUpIds = reference >= 0 && reference < criterion.Path.Count - 1 && !criterion.Path[reference + 1].IsId;
        var steps = reference < 0 ? criterion.Path : [.. criterion.Path.Take(reference + 1)];
        return Use(looksUpIds ? UseKind.Equality : KindOf(criterion), steps);
    }

    private static UseKind KindOf(Criterion criterion) => criterion.Keyword switch
    {
        Keyword.Near => UseKind.Near,
        Keyword.Within => UseKind.Within,
        _ when criterion.IgnoreCase => UseKind.Range,
        Keyword.Equal or Keyword.In or Keyword.Null or Keyword.True or Keyword.False => UseKind.Equality,
        Keyword.Containing when criterion.Form is not (ArgumentForm.Text or ArgumentForm.Pattern) => UseKind.Equality,
        _ => UseKind.Range,
    };

    private FieldUse Use(UseKind kind, IReadOnlyList<IPropertyView> steps)
    {
        var path = FieldPath.Of(entity, steps).Pointer;
        var isArray = path.CrossesArray || path.Codec.Kind == ValueKind.Collection;
        return new(kind, string.Join('.', steps.Select(step => step.Name)), path.Stored, isArray);
    }

    private FieldUse Use(UseKind kind, JsonMember member)
    {
        var (stored, codec) = new StoredPaths(entity, allowsLookalikes: true).Resolve(member.Key, member.Position);
        return new(kind, member.Key, stored, codec?.Kind == ValueKind.Collection);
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
