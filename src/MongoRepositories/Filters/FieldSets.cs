using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Builds the projections that say which fields to fetch.</summary>
internal static class FieldSets
{
    /// <summary>Fetches these paths and no other. The server refuses a path that is inside another.</summary>
    public static BsonDocument Only(IReadOnlyCollection<string> paths)
    {
        var fields = new BsonDocument(
            paths.Distinct().Where(path => !paths.Any(other => IsInside(path, other))).Select(path => new BsonElement(path, 1)));
        return fields.ElementCount == 0
            ? fields.Add(ElementNames.Id, 1)
            : fields.Add(ElementNames.Id, 0, !paths.Any(path => Overlap(path, ElementNames.Id)));
    }

    /// <summary>A projection that also fetches these paths.</summary>
    public static BsonDocument? Including(BsonDocument? projection, IEnumerable<string> paths)
    {
        if (projection is null)
        {
            return null;
        }

        var fields = new BsonDocument(projection);
        var listsWanted = ListsWanted(projection);
        foreach (var path in paths.Where(path => !fields.Any(field => Fetches(field, path))))
        {
            fields.Names.Where(name => Overlap(name, path)).ToList().ForEach(fields.Remove);
            fields.Add(path, 1, listsWanted);
        }

        return fields.ElementCount == 0 ? null : fields;
    }

    /// <summary>Whether it lists the fields to fetch, not those to leave out. The id can be in either, so it decides only alone.</summary>
    public static bool ListsWanted(BsonDocument projection) => projection
        .Where(field => field.Value is not BsonDocument operators || !(operators.Contains("$meta") || operators.Contains("$slice")))
        .OrderBy(field => field.Name == ElementNames.Id)
        .Select(field => field.Value.ToBoolean())
        .FirstOrDefault();

    public static bool Overlap(string one, string other) => one == other || IsInside(one, other) || IsInside(other, one);

    private static bool Fetches(BsonElement field, string path) =>
        field.Value.ToBoolean() && (field.Name == path || IsInside(path, field.Name));

    private static bool IsInside(string path, string outer) =>
        path.Length > outer.Length && path[outer.Length] == '.' && path.StartsWith(outer, StringComparison.Ordinal);
}
