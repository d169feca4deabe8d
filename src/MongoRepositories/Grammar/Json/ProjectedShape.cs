using static MongoRepositories.Grammar.Json.RoleMarker;

namespace MongoRepositories.Grammar.Json;

/// <summary>Works out what <c>$project</c> or <c>$set</c> leaves of the documents.</summary>
internal sealed class ProjectedShape(FieldNames names)
{
    private const string Id = "_id";

    public static bool IsExclusion(JsonNode value) => value is JsonScalar { Source: "0" or "false" };

    public FieldShape After(JsonNode stage, bool keepsOthers)
    {
        var (before, fields) = (names.Document, Flattened(stage, "").ToList());
        var listsKept = !keepsOthers && fields.Exists(field => !IsExclusion(field.Value) && !IsId(field.Path))
            || (!keepsOthers && fields.TrueForAll(field => !IsExclusion(field.Value)));
        var after = listsKept ? before.Emptied() : before;
        var hasId = !before.IsClosed || before.Parts.Keys.Any(IsId);
        if (listsKept && hasId && !fields.Exists(field => IsId(field.Path.Split('.')[0])))
        {
            after = after.With(Id, before.Child(Id));
        }

        foreach (var (path, value) in fields)
        {
            var isChoice = !keepsOthers && value is JsonScalar;
            var shape = isChoice ? before.At(path) : Computed(before.At(path), value);
            after = isChoice && IsExclusion(value) ? after.Without(path) : after.With(path, shape, listsKept ? before : null);
        }

        return after;
    }

    private static IEnumerable<(string Path, JsonNode Value)> Flattened(JsonNode fields, string prefix) => MembersOf(fields).SelectMany(
        field => MembersOf(field.Value) is [{ Key: not ['$', ..] }, ..]
            ? Flattened(field.Value, $"{prefix}{field.Key}.")
            : [(prefix + field.Key, field.Value)]);

    // A joined field keeps its spelling when a stage sets it anew, and what is put there is as foreign as before.
    private FieldShape Computed(FieldShape old, JsonNode value)
    {
        var shape = new ExpressionShapes(names).Of(value);
        return shape with { KeepsName = old.KeepsName, IsJoined = old.IsJoined };
    }

    private bool IsId(string name) => name == Id || (names.Root is not null && name.Equals("Id", StringComparison.OrdinalIgnoreCase));
}
