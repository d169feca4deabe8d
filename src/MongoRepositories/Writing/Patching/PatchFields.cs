using System.Collections;
using System.Reflection;
using System.Text.Json.Nodes;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>Reads the members of a DTO that have a value, as stored paths and values of an entity.</summary>
internal static class PatchFields
{
    public static List<PatchField> Of(object changes, DocumentModel entity)
    {
        ArgumentNullException.ThrowIfNull(changes);
        List<PatchField> fields = [];
        if (changes is MergePatch merge)
        {
            new JsonChanges(entity, fields, merge).ReadEntity(merge.Json);
            return fields;
        }

        if (JsonValues.IsJson(changes.GetType()))
        {
            new JsonChanges(entity, fields).ReadEntity(JsonChanges.ElementOf(changes));
            return fields;
        }

        if (changes is not (IDictionary or IDictionary<string, object?>) && !ValuesOf(changes, entity).Any())
        {
            throw new ArgumentException(
                $"{changes.GetType().Display()} has no public member to patch with. "
                + "Pass a DTO, an anonymous object or a dictionary, or give an UpdateDefinition to UpdateById.",
                nameof(changes));
        }

        Collect(entity, FieldPath.Root(entity), changes, fields, depth: 0);
        return fields;
    }

    public static UnknownPropertyException Unknown(Codec owner, string name) => new(
        $"The changes name {Wording.Quote(name)}, which is no stored property or key of {owner.Type.Display()}."
        + new FieldPath("", owner).Advice(name),
        name);

    // A JsonObject is a sequence too, so an empty one would fit any list.
    private static bool IsStoredAsItIs(FieldPath? path, object json) =>
        path is not null && Arguments.Fits(path.Codec, json) && !(json is JsonObject && path.Codec.Kind == ValueKind.Collection);

    // It would be stored as null, and null in a DTO changes nothing.
    private static bool IsWrapperOfNothing(Codec codec, object value) =>
        codec.Wrapper is { } wrapper && codec.Type.IsInstanceOfType(value) && wrapper.Unwrap(value) is null;

    private static void Collect(DocumentModel entity, FieldPath parent, object changes, List<PatchField> fields, int depth)
    {
        if (depth > Limits.WriteDepth)
        {
            throw new ArgumentException(
                $"The changes are nested more than {Limits.WriteDepth} levels deep. Check them for a cycle.", nameof(changes));
        }

        foreach (var (name, value) in ValuesOf(changes, parent.Codec.Document))
        {
            var step = parent.Codec is IDictionaryCodec dictionary ? dictionary.StoredKey(name) : name;
            var known = step is null ? null : parent.Then(step);
            if (value is not null && JsonValues.IsJson(value.GetType()) && !IsStoredAsItIs(known, value))
            {
                new JsonChanges(entity, fields).ReadMember(parent, name, JsonChanges.ElementOf(value));
                continue;
            }

            var path = known ?? throw Unknown(parent.Codec, name);
            if (value is null || IsWrapperOfNothing(path.Codec, value) || path.Member?.Has<TextScoreAttribute>() == true)
            {
                continue;
            }

            if (Arguments.Fits(path.Codec, value))
            {
                fields.Add(new(path.Stored.Split('.'), PatchAction.Set, Arguments.ToBson(path.Codec, value)));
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

    private static IEnumerable<(string Name, object? Value)> ValuesOf(object changes, DocumentModel? target) => changes switch
    {
        IDictionary entries => entries.Keys.Cast<object>().Select(key => (key as string ?? "", entries[key])),
        IDictionary<string, object?> named => named.Select(entry => (entry.Key, entry.Value)),
        _ when target?.Family.ModelOf(changes.GetType()) is { } model => model.Members.Select(member => (member.Name, member.Get(changes))),
        _ => changes.GetType().GetMembers(BindingFlags.Instance | BindingFlags.Public)
            .Where(member => member is FieldInfo || (member is PropertyInfo { CanRead: true } one && one.GetIndexParameters() is []))
            .Where(member => !member.IsDefined(typeof(TransientAttribute)))
            .Select(member => (member.Name, member is FieldInfo one ? one.GetValue(changes) : ((PropertyInfo)member).GetValue(changes))),
    };
}
