namespace MongoRepositories.Grammar.Json;

/// <summary>What is known of a document, or of a field of it, at one point of a pipeline. A list has the shape of its items.</summary>
/// <param name="Source">The path in the entity that it is from: empty for the entity itself, null if a stage made it.</param>
internal sealed record FieldShape(string? Source = null)
{
    /// <summary>The fields that stages have named in it, as written.</summary>
    public IReadOnlyDictionary<string, FieldShape> Parts { get; init; } = new Dictionary<string, FieldShape>();

    /// <summary>Whether it has no fields but those.</summary>
    public bool IsClosed { get; init; }

    /// <summary>The fields that stages have removed from it, as written.</summary>
    public IReadOnlyList<string> Dropped { get; init; } = [];

    /// <summary>Whether its own name is sent as written, even if that is a property's.</summary>
    public bool KeepsName { get; init; }

    /// <summary>Whether it comes from another collection, so that the entity's names do not apply below it.</summary>
    public bool IsJoined { get; init; }

    public bool IsKnown => Source is not null || Parts.Count > 0;

    /// <summary>An object of exactly these fields.</summary>
    public static FieldShape Of(IEnumerable<(string Name, FieldShape Shape)> fields) => fields.Aggregate(
        new FieldShape { IsClosed = true }, (shape, field) => shape.WithPart(field.Name, field.Shape with { KeepsName = true }));

    public static string? Join(string? scope, string path) => scope is null ? null : scope.Length == 0 ? path : $"{scope}.{path}";

    /// <summary>One of its fields. A computed one with the name of a property is taken for that property.</summary>
    public FieldShape Child(string name)
    {
        var part = Parts.TryGetValue(name, out var named) ? named : new();
        return part.Source is null && !part.IsJoined ? part with { Source = Join(Source, name) } : part;
    }

    public FieldShape At(string path) => path.Split('.').Aggregate(this, (shape, name) => shape.Child(name));

    /// <summary>This shape with a field at a dotted path. The objects on the way are closed if the stage lists all that it keeps.</summary>
    public FieldShape With(string path, FieldShape value, FieldShape? before = null)
    {
        var (name, rest) = Split(path);
        if (rest is null)
        {
            return WithPart(name, value);
        }

        var earlier = before?.Child(name);
        var owner = earlier is null || Parts.ContainsKey(name) ? Child(name) : earlier.Emptied();
        return WithPart(name, owner.With(rest, value, earlier));
    }

    public FieldShape Without(string path)
    {
        var (name, rest) = Split(path);
        return rest is not null
            ? WithPart(name, Child(name).Without(rest))
            : this with { Parts = PartsBut(name), Dropped = [.. Dropped, name] };
    }

    /// <summary>The same object before a stage lists the fields that it keeps.</summary>
    public FieldShape Emptied() => new(Source) { IsClosed = true, KeepsName = KeepsName, IsJoined = IsJoined };

    private static (string Name, string? Below) Split(string path) =>
        path.IndexOf('.') is >= 0 and var dot ? (path.Substring(0, dot), path.Substring(dot + 1)) : (path, null);

    private Dictionary<string, FieldShape> PartsBut(string name) =>
        Parts.Where(part => part.Key != name).ToDictionary(part => part.Key, part => part.Value);

    private FieldShape WithPart(string name, FieldShape value)
    {
        var parts = PartsBut(name);
        parts[name] = value;
        return this with { Parts = parts };
    }
}

/// <summary>A stretch of a field's path, and the path in the entity that it is relative to. Without one, it is sent as it is.</summary>
internal sealed record PathPart(string? Scope, string Path);

/// <summary>A name that an earlier stage may have left out. Only the mapping can tell, as a field has more than one spelling.</summary>
internal sealed record FieldUse(FieldShape Owner, string Name, int Position);

/// <summary>What marking found out about one stage.</summary>
internal sealed class StageNotes
{
    /// <summary>Whether it names properties in a field that a stage has filled. A doubtful name is only a warning there.</summary>
    public bool IsInferred { get; set; }

    public List<FieldUse> Uses { get; } = [];
}
