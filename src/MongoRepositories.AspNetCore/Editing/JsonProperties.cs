using System.Linq.Expressions;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;

namespace MongoRepositories.AspNetCore;

/// <summary>A chain of properties, as the application's JSON options name and convert them.</summary>
internal sealed record JsonProperties(List<JsonPropertyInfo> Steps, JsonSerializerOptions Options)
{
    private JsonSerializerOptions OptionsOfValue
    {
        get
        {
            var own = new JsonSerializerOptions(Options) { NumberHandling = Steps[^1].NumberHandling ?? Options.NumberHandling };
            if (Steps[^1].CustomConverter is { } converter)
            {
                own.Converters.Insert(0, converter);
            }

            return own;
        }
    }

    public static JsonProperties Of(LambdaExpression property, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(property);
        List<JsonPropertyInfo> steps = [];
        var node = property.Body is UnaryExpression { NodeType: ExpressionType.Convert } box ? box.Operand : property.Body;
        for (; node is MemberExpression { Expression: { } owner } step; node = owner)
        {
            steps.Insert(0, Find(owner.Type, step.Member.Name, options)
                ?? throw new ArgumentException($"{step.Member.Name} is not in the JSON of {owner.Type.Name}. Choose a property that is."));
        }

        return node is ParameterExpression && steps.Count > 0
            ? new(steps, options)
            : throw new ArgumentException("This is not a chain of properties. Write it like p => p.Address.City.");
    }

    public static StringComparer NameComparer(JsonSerializerOptions options) =>
        options.PropertyNameCaseInsensitive ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;

    public bool IsNamed(JsonPropertyInfo step, string name) => NameComparer(Options).Equals(step.Name, name);

    /// <summary>The spelling that an object has for a property, if it has one.</summary>
    public string KeyIn(JsonObject owner, JsonPropertyInfo step) =>
        owner.FirstOrDefault(entry => IsNamed(step, entry.Key)).Key ?? step.Name;

    public TValue? Read<TValue>(JsonElement json)
    {
        try
        {
            return json.Deserialize<TValue>(OptionsOfValue);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InvalidPatchException(string.Join('.', Steps.Select(step => step.Name)), "has a value of the wrong type", error);
        }
    }

    public JsonNode? Write<TValue>(TValue value) => JsonSerializer.SerializeToNode(value, OptionsOfValue);

    private static JsonPropertyInfo? Find(Type owner, string member, JsonSerializerOptions options) => options.GetTypeInfo(owner).Properties
        .FirstOrDefault(one => one is not { Get: null, Set: null } && (one.AttributeProvider as MemberInfo)?.Name == member);
}
