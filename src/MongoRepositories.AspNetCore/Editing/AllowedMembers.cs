using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace MongoRepositories.AspNetCore;

/// <summary>The members of one JSON object that a patch may change, by their JSON names.</summary>
internal sealed class AllowedMembers(StringComparer names)
{
    /// <summary>Those that are allowed with all that they hold.</summary>
    public OrderedDictionary<string, JsonPropertyInfo> Whole { get; } = new(names);

    /// <summary>The objects of which only some members are allowed.</summary>
    public OrderedDictionary<string, AllowedMembers> Partly { get; } = new(names);

    public void Add(JsonProperties path)
    {
        var owner = this;
        foreach (var step in path.Steps.SkipLast(1))
        {
            owner.Partly.TryAdd(step.Name, new(names));
            owner = owner.Partly[step.Name];
        }

        owner.Whole[path.Steps[^1].Name] = path.Steps[^1];
    }

    // Only the allow-list is asked, so the answer is the same for a hidden property as for none.
    public void Check(JsonElement json, string prefix = "")
    {
        var seen = new HashSet<string>(names);
        foreach (var entry in json.EnumerateObject())
        {
            var path = prefix + entry.Name;
            if (!seen.Add(entry.Name))
            {
                throw new InvalidPatchException(path, "is given twice");
            }

            if (Whole.ContainsKey(entry.Name))
            {
                continue;
            }

            if (!Partly.TryGetValue(entry.Name, out var inner))
            {
                throw new InvalidPatchException(path, $"cannot be changed here. Choose from {Choice()}");
            }

            if (entry.Value.ValueKind != JsonValueKind.Object)
            {
                throw new InvalidPatchException(path, $"must be an object with some of {inner.Choice()}");
            }

            inner.Check(entry.Value, path + ".");
        }
    }

    private string Choice() => string.Join(", ", Whole.Keys.Union(Partly.Keys));
}
