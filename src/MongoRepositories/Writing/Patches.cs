using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// Sets the members of an entity that a DTO has a value for. A version in the DTO is the one that the document must have.
/// </summary>
internal static class Patches
{
    public static async ValueTask<T?> PatchAsync<T>(this EntityStore store, object? id, object changes)
    {
        var (entity, fields) = (store.Entity, PatchFields.Of(changes, store.Entity.Document));
        if (Take(fields, entity.Id) is { } given && !entity.Id!.Codec.IsUnsetId(entity.Id.Codec.FromBsonValue(given))
            && !given.Equals(entity.StoredId(id)))
        {
            throw new ArgumentException(
                $"The changes hold another id than the one to patch, and the id of a {entity.Type.Display()} cannot change.",
                nameof(changes));
        }

        // A DTO that was read earlier carries the stamps of that time, and they are not the caller's to set.
        var stamps = entity.FamilyStamps;
        Array.ForEach([.. stamps.Created, .. stamps.Modified], member => fields.Remove(member.ElementName));
        var check = Take(fields, stamps.Version) is { } expected ? new VersionCheck(entity, id, stamps.Version!, expected) : null;
        var withId = store.WithId(id).OnPrimary();
        var patched = fields.ElementCount == 0
            ? await store.FindFirstAsync<T>(withId.And(check is null ? null : Versions.Condition(check))).ConfigureAwait(false)
            : await store.UpdateByIdAsync<T>(id, Setting(fields), check).ConfigureAwait(false);
        var hasOtherVersion = patched is null && check is not null && await store.ExistsAsync(withId).ConfigureAwait(false);
        return hasOtherVersion ? throw Versions.Conflict(check!, store) : patched;
    }

    // The operator cannot step into an object that is stored as null, so a merge is a stage.
    private static BsonValue Setting(BsonDocument fields) => fields.Names.Any(path => path.Contains('.'))
        ? new BsonArray { new BsonDocument("$set", Merging(fields, "$")) }
        : new BsonDocument("$set", fields);

    private static BsonDocument Merging(IEnumerable<BsonElement> fields, string parent)
    {
        var merged = new BsonDocument();
        foreach (var same in fields.GroupBy(field => field.Name.Split('.')[0]))
        {
            var (name, path) = (same.Key, parent + same.Key);
            var start = same.FirstOrDefault(field => field.Name == name).Value is { } whole ? Pipelines.Literal(whole) : (BsonValue)path;
            var inside = same.Where(field => field.Name != name)
                .Select(field => new BsonElement(field.Name[(name.Length + 1)..], field.Value)).ToList();
            merged[name] = inside.Count == 0
                ? start
                : new BsonDocument("$mergeObjects", new BsonArray { start, Merging(inside, path + ".") });
        }

        return merged;
    }

    private static BsonValue? Take(BsonDocument fields, MemberModel? member)
    {
        if (member is null || !fields.TryGetValue(member.ElementName, out var value))
        {
            return null;
        }

        fields.Remove(member.ElementName);
        return value;
    }
}
