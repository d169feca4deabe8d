using System.Text.RegularExpressions;
using MongoRepositories.Grammar;

namespace MongoRepositories.UnitTests.Grammar;

/// <summary>A type known only by how C# writes it.</summary>
internal sealed record FakeType(string DisplayName) : ITypeView
{
    private static readonly Dictionary<string, string> FullNames = new (string Namespace, string Names)[]
        {
            ("System", "string=String int=Int32 long=Int64 bool=Boolean double=Double decimal=Decimal byte=Byte void=Void object=Object"),
            ("System", "DateTime Guid Span ReadOnlySpan"),
            ("System.Collections.Generic", "List IList ICollection IEnumerable IReadOnlyList IReadOnlyCollection HashSet ISet"),
            ("System.Collections.Generic", "IReadOnlySet Queue Dictionary KeyValuePair IAsyncEnumerable"),
            ("System.Collections.ObjectModel", "Collection ReadOnlyCollection"),
            ("System.Collections.Immutable", "ImmutableArray ImmutableList IImmutableList ImmutableHashSet IImmutableSet"),
            ("System.Linq", "IQueryable"),
            ("System.Threading", "CancellationToken"),
            ("System.Threading.Tasks", "Task ValueTask"),
            ("System.Text.RegularExpressions", "Regex"),
            ("MongoDB.Bson", "ObjectId BsonRegularExpression"),
            ("MongoDB.Driver", "Collation"),
            ("MongoDB.Driver.GeoJsonObjectModel", "GeoJsonPoint GeoJsonPolygon"),
            ("MongoRepositories", "Sort PageRequest Limit ScrollPosition TextCriteria Interval Slice Page Window"),
            ("MongoRepositories", "GeoPoint GeoCircle GeoBox GeoPolygon GeoResult Distance"),
        }
        .SelectMany(group => group.Names.Split(' ').Select(name => name.Split('=')).Select(n => (n[0], $"{group.Namespace}.{n[^1]}")))
        .ToDictionary();

    public IReadOnlyList<string> EnumMembers => [];

    public string FullName => field ??= IsArray ? ""
        : DisplayName.EndsWith('?') ? "System.Nullable`1"
        : FullNames.GetValueOrDefault(Stem, "App." + Stem) + (TypeArguments.Count > 0 ? $"`{TypeArguments.Count}" : "");

    public IReadOnlyList<ITypeView> TypeArguments => DisplayName[^1] switch
    {
        '?' => [new FakeType(DisplayName[..^1])],
        '>' => [.. DisplayName[(Stem.Length + 1)..^1].Split(',').Select(argument => new FakeType(argument))],
        _ => [],
    };

    public ITypeView ItemType => IsArray ? new FakeType(DisplayName[..^2])
        : Stem == "Dictionary" ? new FakeType("KeyValuePair" + DisplayName[Stem.Length..])
        : Stem != "IAsyncEnumerable" && Regex.IsMatch(FullName, @"^System\.(Collections|Linq)\.") ? TypeArguments[0]
        : null;

    public bool IsArray => DisplayName.EndsWith(']');

    public bool IsEnum => DisplayName == "Sex";

    public bool IsTypeParameter => DisplayName == "T";

    private string Stem => DisplayName.Split('<')[0];

    public bool Equals(FakeType other) => DisplayName == other?.DisplayName;

    public override int GetHashCode() => DisplayName.GetHashCode(StringComparison.Ordinal);

    public bool IsAssignableTo(ITypeView target) =>
        Equals(target) || (DisplayName, target.DisplayName) is (_, "object") or ("Employee", "Person") or ("Person", "INamed");
}
