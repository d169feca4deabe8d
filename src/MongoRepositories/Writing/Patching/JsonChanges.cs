using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// Reads JSON as the fields of a patch. Each value becomes its member's C# type first, and is stored as that. Null leaves a member as
/// it is, except in a <see cref="MergePatch"/>.
/// </summary>
internal sealed class JsonChanges(DocumentModel entity, List<PatchField> fields, MergePatch? merge = null)
{
    private const string Misfit = "has a value of the wrong type, or one that cannot be stored";
    private const string Incomplete = "must be given with all its members";

    private static readonly JsonSerializerOptions WebDefaults = new(JsonSerializerOptions.Web) { AllowDuplicateProperties = false };

    private readonly JsonSerializerOptions _options = Completed(merge?.Options ?? WebDefaults);

    /// <summary>The key that would choose the class of a value in a member of type <c>object</c>.</summary>
    private string? Marker => field ??= entity.Mapping.FamilyOfObject().MarkerElement;

    public static JsonElement ElementOf(object json) =>
        json is JsonElement element ? element : JsonSerializer.SerializeToElement(json, JsonValues.Options);

    public void ReadEntity(JsonElement json)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            throw new InvalidPatchException(InvalidPatchException.Root, "must be a JSON object");
        }

        ReadMembers(new(InvalidPatchException.Root, [], entity.Codec), json);
    }

    public void ReadMember(FieldPath parent, string name, JsonElement json)
    {
        var owner = new JsonTarget(parent.Stored, parent.Stored.Split('.', StringSplitOptions.RemoveEmptyEntries), parent.Codec);
        Read(owner, Find(owner, name), json);
    }

    private static JsonSerializerOptions Completed(JsonSerializerOptions options)
    {
        options.MakeReadOnly(populateMissingResolver: true);
        return options;
    }

    /// <summary>Gives the object that these members would make on their own.</summary>
    private BsonDocument ReadMembers(JsonTarget owner, JsonElement json)
    {
        if (owner.Steps.Length > Limits.WriteDepth)
        {
            throw new InvalidPatchException(InvalidPatchException.Root, "is nested too deeply");
        }

        BsonDocument created = [];
        HashSet<string> seen = [];
        foreach (var entry in json.EnumerateObject())
        {
            var target = Find(owner, entry.Name);
            if (!seen.Add(target.Steps[^1]))
            {
                throw new InvalidPatchException(target.Path, "is given twice");
            }

            if (Read(owner, target, entry.Value) is { } value)
            {
                created[target.Steps[^1]] = value;
            }
        }

        return created;
    }

    private JsonTarget Find(JsonTarget owner, string name)
    {
        var target = owner.Then(name, _options, takesCSharpNames: merge is null);
        if (merge is null)
        {
            return target is not null && StoredNames.IsPathStep(target.Steps[^1]) ? target : throw PatchFields.Unknown(owner.Codec, name);
        }

        // The server takes an object with these keys for a DBRef.
        var isReserved = name.Contains('\0') || name is "$ref" or "$id" or "$db" || (owner.Codec.Type == typeof(object) && name == Marker);
        return target is null || isReserved ? throw new InvalidPatchException(owner.PathOf(name), "cannot be changed here") : target;
    }

    private BsonValue? Read(JsonTarget owner, JsonTarget target, JsonElement json)
    {
        if (json.ValueKind is JsonValueKind.Null or JsonValueKind.Undefined || target.Member?.Has<TextScoreAttribute>() == true)
        {
            return merge is not null && json.ValueKind == JsonValueKind.Null ? Remove(owner, target) : null;
        }

        if (json.ValueKind == JsonValueKind.Object && IsMerged(target))
        {
            return Merge(target, json);
        }

        var value = Convert(target, json);
        if (value is null)
        {
            return merge is null ? null : Remove(owner, target);
        }

        fields.Add(new(target.Steps, PatchAction.Set, value));
        return value;
    }

    private bool IsMerged(JsonTarget target)
    {
        if (target.IsFreeForm)
        {
            return merge is not null && target.Codec.Type != typeof(JsonArray) && target.Codec.Type != typeof(JsonValue);
        }

        return target.Property?.CustomConverter is null && target.Codec is not IReferenceCodec && target.Codec.Kind switch
        {
            ValueKind.Dictionary => target.Contract(_options).Kind == JsonTypeInfoKind.Dictionary,
            ValueKind.Document => !target.Codec.Type.IsAbstract && target.Contract(_options).Kind == JsonTypeInfoKind.Object,
            _ => false,
        };
    }

    private BsonDocument Merge(JsonTarget target, JsonElement json)
    {
        var created = ReadMembers(target, json);
        if (merge is not null)
        {
            fields.Add(new(target.Steps, target.IsFreeForm ? PatchAction.MergeOverAnyValue : PatchAction.Merge)
            {
                IfMissing = CanCreate(target, json, created) ? null : new(target.Path, $"does not exist yet, so it {Incomplete}"),
            });
        }

        return created;
    }

    private bool CanCreate(JsonTarget target, JsonElement json, BsonDocument created)
    {
        if (target.Codec.Kind != ValueKind.Document)
        {
            return true;
        }

        var absent = AbsentProperties(target, json).ToList();
        try
        {
            target.Codec.FromBsonValue(created);
            return !absent.Exists(property => property.IsRequired);
        }
        catch (MappingException error)
        {
            // With every member given, it is the values that the class refuses.
            return absent.Count > 0 ? false : throw new InvalidPatchException(target.Path, Misfit, error);
        }
    }

    private IEnumerable<JsonPropertyInfo> AbsentProperties(JsonTarget target, JsonElement json)
    {
        var given = json.EnumerateObject().Select(entry => entry.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return target.Contract(_options).Properties
            .Where(property => (property.Set is not null || property.AssociatedParameter is not null) && !given.Contains(property.Name));
    }

    private BsonNull? Remove(JsonTarget owner, JsonTarget target)
    {
        if (target.Member is not { } member)
        {
            fields.Add(new(target.Steps, PatchAction.Remove));
            return null;
        }

        if (InitialValues.IsNeverNull(member))
        {
            throw new InvalidPatchException(target.Path, "cannot be null");
        }

        // Without an element, the member would load as its initial value, or from a former name.
        var storesNull = member.WritesNull || member.DriverMap is { IsRequired: true } or { IsDefaultValueSpecified: true }
            || owner.Codec.Document!.Family.Models.Any(model => model.InitialValues.NeedsNull(member));
        if (storesNull)
        {
            fields.Add(new(target.Steps, PatchAction.Set, BsonNull.Value));
            return BsonNull.Value;
        }

        fields.AddRange(member.StoredNames.Select(name => new PatchField([.. owner.Steps, name], PatchAction.Remove)));
        return null;
    }

    private BsonValue? Convert(JsonTarget target, JsonElement json)
    {
        if (merge is not null && json.ValueKind == JsonValueKind.Object && WouldLoseParts(target, json))
        {
            throw new InvalidPatchException(target.Path, target.Codec is IDictionaryCodec ? "cannot be merged" : Incomplete);
        }

        try
        {
            if (target.Deserialize(json, _options) is not { } value)
            {
                return null;
            }

            // What cannot be loaded again must not be stored.
            var stored = Arguments.ToBson(target.Codec, value);
            if (target.Codec.Leaf is not IReferenceCodec)
            {
                var loaded = target.Codec.FromBsonValue(stored);
                if (merge is not null)
                {
                    target.CheckWritable(loaded, _options);
                }
            }

            var mayHoldMarker = target.Codec.Leaf.Type == typeof(object) || target.Codec.Item?.Leaf.Type == typeof(object);
            return mayHoldMarker && HasMarker(stored) ? throw new JsonException("A key is the name of the type marker.") : stored;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Converters and constructors are the user's, and refuse a value with any exception.
            throw new InvalidPatchException(target.Path, Misfit, error);
        }
    }

    // A merge keeps the parts that it does not name, and a value that can only be replaced would lose them.
    private bool WouldLoseParts(JsonTarget target, JsonElement json) => target.Codec is IDictionaryCodec
        || (target.Codec is not IReferenceCodec && target.Property?.CustomConverter is null && !target.Codec.Type.IsAbstract
            && AbsentProperties(target, json).Any());

    private bool HasMarker(BsonValue value) => value switch
    {
        BsonDocument document => document.Any(element => element.Name == Marker || HasMarker(element.Value)),
        BsonArray items => items.Any(HasMarker),
        _ => false,
    };
}
