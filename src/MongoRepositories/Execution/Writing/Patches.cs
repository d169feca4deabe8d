using System.Collections;
using System.Reflection;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Sets the members of an entity that a DTO has a value for. A version in the DTO is the one that the document must have.</summary>
internal static class Patches
{
    public static async ValueTask<T?> PatchAsync<T>(this EntityStore store, object? id, object changes, Rows<T> rows, Call call)
    {
        ArgumentNullException.ThrowIfNull(changes);
        var (entity, fields) = (store.Entity, new BsonDocument());
        Collect(entity.Document, FieldPath.Root(entity.Document), changes, fields, depth: 0);
        if (Take(fields, entity.Id) is { } given && !given.Equals(entity.StoredId(id)))
        {
            throw new ArgumentException($"The changes hold another id than the one to patch, and the id of a {entity.Type.Display()} cannot change.", nameof(changes));
        }

        var version = entity.FamilyStamps.Version;
        var condition = Take(fields, version) is { } expected ? new BsonDocument(version!.ElementName, expected) : null;
        var patched = fields.ElementCount == 0
            ? (await store.FindAsync(new Query(Filters.And(ById(), condition)) { Limit = 1 }, rows, call).ConfigureAwait(false)).FirstOrDefault()
            : await store.UpdateByIdAsync(id, condition, new BsonDocument("$set", fields), rows, call).ConfigureAwait(false);
        return patched is null && condition is not null
            && await store.ExistsAsync(new Query(ById()) { Options = QueryOptions.FromPrimary }, call).ConfigureAwait(false)
            ? throw Batches.ConflictOn(entity, id, store.Collection.Name)
            : patched;

        BsonDocument ById() => IdFilters.For(entity.StoredId(id), entity.Id!.Codec);
    }

    // A DTO that leaves a number at 0, or an id empty, has not given one.
    private static BsonValue? Take(BsonDocument fields, MemberModel? member)
    {
        if (member is null || !fields.TryGetValue(member.ElementName, out var value))
        {
            return null;
        }

        fields.Remove(member.ElementName);
        var given = member.Codec.FromBsonValue(value);
        return (member.IsId ? member.Codec.IsUnsetId(given) : member.Codec.IsDefault(given)) ? null : value;
    }

    private static void Collect(DocumentModel entity, FieldPath parent, object changes, BsonDocument fields, int depth)
    {
        if (depth > Limits.WriteDepth)
        {
            throw new ArgumentException($"The changes are nested more than {Limits.WriteDepth} levels deep. Check them for a cycle.", nameof(changes));
        }

        foreach (var (name, value) in ValuesOf(changes, parent.Codec.Document))
        {
            var path = parent.Then(name) ?? throw new UnknownPropertyException(
                $"{changes.GetType().Display()} has {Wording.Quote(name)}, which is no stored property of {parent.Codec.Type.Display()}.{parent.Advice(name)}", name);
            if (value is null || path.Member?.Has<TextScoreAttribute>() == true)
            {
                continue;
            }

            if (Arguments.Fits(path.Codec, value))
            {
                fields[path.Stored] = Arguments.ToBson(path.Codec, value);
            }
            else if (path.Codec.Kind is ValueKind.Document or ValueKind.Dictionary && path.Codec is not IReferenceCodec
                && (value is IDictionary || !Reflect.IsFramework(value.GetType())))
            {
                Collect(entity, path, value, fields, depth + 1);
            }
            else
            {
                throw new ArgumentException(
                    $"The change to {Wording.Quote(name)} is {value.GetType().Display()}, which {path.Codec.Type.Display()} in {entity.Type.Display()} cannot hold. "
                    + "Give it that type.",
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
            : type.GetProperties(Public).Where(property => property.CanRead && property.GetIndexParameters().Length == 0).Concat<MemberInfo>(type.GetFields(Public))
                .Where(member => !member.IsDefined(typeof(TransientAttribute)))
                .Select(member => (member.Name, member is FieldInfo field ? field.GetValue(changes) : ((PropertyInfo)member).GetValue(changes)));
    }
}
