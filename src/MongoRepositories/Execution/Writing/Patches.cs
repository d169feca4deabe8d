using System.Collections;
using System.Reflection;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>
/// Sets the members of an entity that a DTO has a value for. A version in the DTO is the one that the document must have.
/// </summary>
internal static class Patches
{
    public static async ValueTask<T?> PatchAsync<T>(this EntityStore store, object? id, object changes, Rows<T> rows, Call call)
    {
        ArgumentNullException.ThrowIfNull(changes);
        var (entity, fields) = (store.Entity, new BsonDocument());
        if (changes is not (IDictionary or IDictionary<string, object?>) && !ValuesOf(changes, entity.Document).Any())
        {
            throw new ArgumentException(
                $"{changes.GetType().Display()} has no public member to patch with. "
                + "Pass a DTO, an anonymous object or a dictionary, or give an UpdateDefinition to UpdateById.",
                nameof(changes));
        }

        Collect(entity.Document, FieldPath.Root(entity.Document), changes, fields, depth: 0);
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
        var condition = Take(fields, stamps.Version) is { } expected ? Expecting(stamps.Version!, expected) : null;
        var patched = fields.ElementCount == 0
            ? (await store.FindAsync(ById(condition), rows, call).ConfigureAwait(false)).FirstOrDefault()
            : await store.UpdateByIdAsync(id, condition, Setting(fields), rows, call).ConfigureAwait(false);
        return patched is null && condition is not null
            && await store.ExistsAsync(ById(null), call).ConfigureAwait(false)
            ? throw Batches.ConflictOn(entity, id, store.Collection.Name)
            : patched;

        Query ById(BsonDocument? also) =>
            new(Filters.And(IdFilters.For(entity.StoredId(id), entity.Id!.Codec), also)) { Limit = 1, Options = QueryOptions.FromPrimary };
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

    // A document from before the class had a version is read as 0, so 0 is a version to check like any other.
    private static BsonDocument Expecting(MemberModel version, BsonValue expected) => new(
        version.ElementName,
        version.Codec.IsDefault(version.Codec.FromBsonValue(expected))
            ? new BsonDocument("$in", new BsonArray { expected, BsonNull.Value })
            : expected);

    private static BsonValue? Take(BsonDocument fields, MemberModel? member)
    {
        if (member is null || !fields.TryGetValue(member.ElementName, out var value))
        {
            return null;
        }

        fields.Remove(member.ElementName);
        return value;
    }

    private static void Collect(DocumentModel entity, FieldPath parent, object changes, BsonDocument fields, int depth)
    {
        if (depth > Limits.WriteDepth)
        {
            throw new ArgumentException(
                $"The changes are nested more than {Limits.WriteDepth} levels deep. Check them for a cycle.", nameof(changes));
        }

        foreach (var (name, value) in ValuesOf(changes, parent.Codec.Document))
        {
            var step = parent.Codec is IDictionaryCodec dictionary ? dictionary.StoredKey(name) : name;
            var path = (step is null ? null : parent.Then(step)) ?? throw new UnknownPropertyException(
                $"The changes name {Wording.Quote(name)}, which is no stored property or key of {parent.Codec.Type.Display()}."
                + parent.Advice(name),
                name);
            if (value is null || path.Member?.Has<TextScoreAttribute>() == true)
            {
                continue;
            }

            if (Arguments.Fits(path.Codec, value))
            {
                fields[path.Stored] = Arguments.ToBson(path.Codec, value);
            }
            else if (path.Codec is { Kind: ValueKind.Document, Type.IsAbstract: true } and not IReferenceCodec)
            {
                // Where the member is missing, a merge would store an object without a type marker, which could not be read.
                throw new ArgumentException(
                    $"The change to {Wording.Quote(name)} cannot be merged, as {path.Codec.Type.Display()} is abstract. "
                    + "Give a whole object of one of its classes.",
                    nameof(changes));
            }
            else if (path.Codec.Kind is ValueKind.Document or ValueKind.Dictionary && path.Codec is not IReferenceCodec
                && (value is IDictionary or IDictionary<string, object?> || !Reflect.IsFramework(value.GetType())))
            {
                Collect(entity, path, value, fields, depth + 1);
            }
            else
            {
                throw new ArgumentException(
                    $"The change to {Wording.Quote(name)} is {value.GetType().Display()}, "
                    + $"which {path.Codec.Type.Display()} in {entity.Type.Display()} cannot hold. Give it that type.",
                    nameof(changes));
            }
        }
    }

    private static IEnumerable<(string Name, object? Value)> ValuesOf(object changes, DocumentModel? target)
    {
        const BindingFlags Public = BindingFlags.Instance | BindingFlags.Public;
        var type = changes.GetType();
        return changes is IDictionary entries ? entries.Keys.Cast<object>().Select(key => (key as string ?? "", entries[key]))
            : changes is IDictionary<string, object?> named ? named.Select(entry => (entry.Key, entry.Value))
            : target?.Family.ModelOf(type) is { } model ? model.Members.Select(member => (member.Name, member.Get(changes)))
            : type.GetProperties(Public).Where(property => property.CanRead && property.GetIndexParameters().Length == 0)
                .Concat<MemberInfo>(type.GetFields(Public))
                .Where(member => !member.IsDefined(typeof(TransientAttribute)))
                .Select(member =>
                    (member.Name, member is FieldInfo field ? field.GetValue(changes) : ((PropertyInfo)member).GetValue(changes)));
    }
}
