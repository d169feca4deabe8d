using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;
using static System.Text.Json.Serialization.JsonIgnoreCondition;

namespace MongoRepositories.Writing;

/// <summary>The place in an entity that a name in JSON leads to.</summary>
/// <param name="Path">The JSON names down to it, for errors.</param>
/// <param name="Steps">The element names down to it.</param>
/// <param name="Codec">How its value is stored.</param>
internal sealed record JsonTarget(string Path, string[] Steps, Codec Codec)
{
    private const int DefaultMaxDepth = 64;

    /// <summary>Room for what a response puts around an entity. A page takes two levels.</summary>
    private const int ResponseLevels = 4;

    /// <summary>Null for an entry of a dictionary or of free-form JSON.</summary>
    public MemberModel? Member { get; private init; }

    public JsonPropertyInfo? Property { get; private init; }

    /// <summary>Whether it holds JSON of any shape.</summary>
    public bool IsFreeForm => Codec.Type == typeof(object) || JsonValues.IsJson(Codec.NonNullable.Type);

    public JsonTypeInfo Contract(JsonSerializerOptions options) => options.GetTypeInfo(Codec.NonNullable.Type);

    public string PathOf(string name) => Steps.Length == 0 ? name : $"{Path}.{name}";

    /// <summary>Null if there is no such member or key, or if JSON ignores the member.</summary>
    public JsonTarget? Then(string name, JsonSerializerOptions options, bool takesCSharpNames)
    {
        if (IsFreeForm)
        {
            return new(PathOf(name), [.. Steps, name], Codec.Type == typeof(object) ? Codec : new JsonElementCodec<JsonElement>());
        }

        if (Codec.NonNullable is IDictionaryCodec dictionary)
        {
            return dictionary.StoredKey(name) is { } key ? new(PathOf(name), [.. Steps, key], Codec.Item!) : null;
        }

        var properties = Contract(options).Properties;
        var property = properties.FirstOrDefault(one => one.Name == name)
            ?? properties.FirstOrDefault(one => options.PropertyNameCaseInsensitive && IsSame(one.Name, name));
        var memberName = MemberNameOf(property) ?? (takesCSharpNames ? name : null);
        if (memberName is null || new FieldPath("", Codec).Then(memberName)?.Member is not { } member)
        {
            return null;
        }

        property ??= properties.FirstOrDefault(one => MemberNameOf(one) == member.Name);
        var isIgnored = member.Attributes.Any(one => one is JsonIgnoreAttribute { Condition: Always or WhenReading });
        return isIgnored || property is { Get: null, Set: null }
            ? null
            : new(PathOf(name), [.. Steps, member.ElementName], member.Codec) { Member = member, Property = property };
    }

    /// <summary>The value as System.Text.Json reads it for this member. A reference also takes the id that it stores.</summary>
    public object? Deserialize(JsonElement json, JsonSerializerOptions options)
    {
        options = ForProperty(options);
        var isList = Codec.Kind == ValueKind.Collection && json.ValueKind == JsonValueKind.Array;
        var first = isList ? json.EnumerateArray().FirstOrDefault() : json;
        if (Codec.Leaf is IReferenceCodec { Target.Id: { } id } && first.ValueKind is JsonValueKind.String or JsonValueKind.Number)
        {
            return json.Deserialize(Codec.Kind == ValueKind.Collection ? id.Type.MakeArrayType() : id.Type, options);
        }

        return json.Deserialize(Codec.Type, options);
    }

    /// <summary>Throws if a response could not hold the value, as for an infinite number, or one that is nested too deeply.</summary>
    public void CheckWritable(object? value, JsonSerializerOptions options)
    {
        var maxDepth = options.MaxDepth == 0 ? DefaultMaxDepth : options.MaxDepth;
        using var writer = new Utf8JsonWriter(Stream.Null, new() { MaxDepth = Math.Max(1, maxDepth - Steps.Length - ResponseLevels) });
        JsonSerializer.Serialize(writer, value, Codec.Type, ForProperty(options));
    }

    private JsonSerializerOptions ForProperty(JsonSerializerOptions options)
    {
        if (Property is { CustomConverter: not null } or { NumberHandling: not null })
        {
            options = new(options) { NumberHandling = Property.NumberHandling ?? options.NumberHandling };
            if (Property.CustomConverter is { } converter)
            {
                options.Converters.Insert(0, converter);
            }
        }

        return options;
    }

    private static string? MemberNameOf(JsonPropertyInfo? property) => (property?.AttributeProvider as MemberInfo)?.Name;

    private static bool IsSame(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);
}
