using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace MongoRepositories.IntegrationTests.Derived.Cases;

/// <summary>
/// One model-labelled case of derived-queries.json, as an interface. It needs no server and no test framework, so another
/// test project can link this file together with Person.cs and EmittedRepository.cs.
/// </summary>
public sealed class ReferenceCase(JsonNode json)
{
    private static readonly JsonSerializerOptions EnumsByName = new() { Converters = { new JsonStringEnumConverter() } };

    public static IReadOnlyList<ReferenceCase> All { get; } =
    [
        .. JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Cases", "derived-queries.json")))
            .AsArray().Select(item => new ReferenceCase(item)),
    ];

    public string Name => (string)json["method"];

    /// <summary>Why the method is wrong; null if it is valid.</summary>
    public string Error => (string)json["error"];

    public string Action => (string)json["action"] ?? (Name.StartsWith("Delete", StringComparison.Ordinal) ? "delete" : "find");

    /// <summary>The expected filter, as Extended JSON.</summary>
    public string Filter => json["filter"].ToJsonString();

    public string Sort => json["sort"]?.ToJsonString();

    public int? Limit => (int?)json["limit"];

    public MethodDeclaration Method => new(Result.Type, Name, [.. ParameterTypes.Select(TypeNamed)]);

    /// <summary>The interface in C#, for a file that imports this namespace and the library's.</summary>
    public string Source => $"public interface {EmittedRepository.InterfaceName} : IRepository<Person, string> {{ {this}; }}";

    private IEnumerable<string> ParameterTypes => json["parameters"].AsArray().Select(type => (string)type);

    private (Type Type, string Source) Result => (Action, Name.EndsWith("Async", StringComparison.Ordinal)) switch
    {
        ("find", false) => (typeof(List<Person>), "List<Person>"),
        ("find", true) => (typeof(Task<List<Person>>), "Task<List<Person>>"),
        ("exists", false) => (typeof(bool), "bool"),
        ("exists", true) => (typeof(Task<bool>), "Task<bool>"),
        (_, false) => (typeof(long), "long"),
        (_, true) => (typeof(Task<long>), "Task<long>"),
    };

    public EmittedRepository Emit() => new(typeof(IRepository<Person, string>), Method);

    public object[] Arguments() =>
        [.. json["arguments"].AsArray().Zip(Method.Parameters, (value, type) => value.Deserialize(type, EnumsByName))];

    public override string ToString() =>
        $"{Result.Source} {Name}({string.Join(", ", ParameterTypes.Select((type, index) => $"{type} p{index}"))})";

    private static Type TypeNamed(string name) => name switch
    {
        [.. var item, '[', ']'] => TypeNamed(item).MakeArrayType(),
        "string" => typeof(string),
        "int" => typeof(int),
        "bool" => typeof(bool),
        nameof(DateTime) => typeof(DateTime),
        nameof(Sex) => typeof(Sex),
        nameof(Address) => typeof(Address),
        _ => throw new NotSupportedException($"The cases use a type that is not known here: {name}."),
    };
}
