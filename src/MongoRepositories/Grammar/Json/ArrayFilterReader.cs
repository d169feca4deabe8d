namespace MongoRepositories.Grammar.Json;

/// <summary>Pairs the <c>$[name]</c> steps of an update with its array filters.</summary>
internal sealed class ArrayFilterReader(JsonNode update)
{
    private readonly List<(string Name, string Path, int Position)> _steps = [.. StepsOf(update)];
    private readonly HashSet<string> _filtered = [];

    /// <summary>The filter with the whole path of the item in place of its name, so that it is checked like any other.</summary>
    public JsonNode WithWholePaths(JsonNode filter)
    {
        var names = new HashSet<string>();
        var whole = Expand(filter, names);
        if (names.Count != 1)
        {
            throw new JsonException("an array filter is about one $[name] of the update. Write one filter for each", filter.Position);
        }

        return _filtered.Add(names.Single())
            ? whole
            : throw new JsonException($"$[{names.Single()}] has a filter already. Put all its conditions in one", filter.Position);
    }

    /// <summary>The first step that none of the filters so far is about.</summary>
    public JsonException? Unfiltered() => _steps.Where(step => !_filtered.Contains(step.Name))
        .Select(step => new JsonException(
            $"there are no array filters for $[{step.Name}]. Add one, such as ArrayFilters = [\"{{ '{step.Name}.Property': ?0 }}\"]",
            step.Position))
        .FirstOrDefault();

    private static IEnumerable<(string, string, int)> StepsOf(JsonNode update)
    {
        foreach (var field in RoleMarker.MembersOf(update).SelectMany(change => RoleMarker.MembersOf(change.Value)))
        {
            var steps = field.Key.Split('.');
            for (var index = 0; index < steps.Length; index++)
            {
                if (steps[index] is ['$', '[', _, .., ']'])
                {
                    yield return (steps[index][2..^1], string.Join(".", steps.Take(index + 1)), field.Position);
                }
            }
        }
    }

    private JsonNode Expand(JsonNode filter, HashSet<string> names) => filter is JsonObject conditions
        ? new JsonObject(filter.Position, [.. conditions.Members.Select(condition => Expand(condition, names))])
        : filter;

    private JsonMember Expand(JsonMember condition, HashSet<string> names)
    {
        if (condition is { Key: "$and" or "$or" or "$nor", Value: JsonArray parts })
        {
            var expanded = new JsonArray(parts.Position, [.. parts.Children.Select(part => Expand(part, names))]);
            return new(condition.Key, condition.Position, expanded);
        }

        var name = condition.Key.Split('.')[0];
        var paths = _steps.Where(step => step.Name == name).Select(step => step.Path).Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        var isLegal = name is [>= 'a' and <= 'z', ..] && name.All(letter => letter < 128 && char.IsLetterOrDigit(letter));
        var meant = Spelling.DidYouMean(Spelling.Closest(name, _steps.Select(step => step.Name)));
        var mistake = paths.Count == 0 ? $"the update has no $[{name}].{meant} Start each field with the name in the update's $[name]"
            : paths.Count > 1 ? $"$[{name}] stands in several lists. Give each list a name and a filter of its own"
            : !isLegal ? $"MongoDB does not take the name '{name}'. Use letters and digits, and start with a lower-case letter"
            : null;
        names.Add(name);
        return mistake is null
            ? new(paths[0] + condition.Key[name.Length..], condition.Position, condition.Value)
            : throw new JsonException(mistake, condition.Position);
    }
}
