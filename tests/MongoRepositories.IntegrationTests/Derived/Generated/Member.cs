using System.Collections;
using System.Text;

namespace MongoRepositories.IntegrationTests.Derived.Generated;

/// <summary>A property path that names can use.</summary>
/// <param name="Name">Its spelling in a method's name.</param>
/// <param name="Type">The type of its values or, for a list, of its items.</param>
/// <param name="Read">What a parcel has at the path: one thing, or one for each stop.</param>
/// <param name="IsList">Whether each of these is a list.</param>
public sealed record Member(string Name, Type Type, Func<Parcel, IEnumerable<object>> Read, bool IsList = false)
{
    public static IReadOnlyList<Member> Sortable { get; } =
    [
        new("Name", typeof(string), p => [p.Name]),
        new("Reference", typeof(string), p => [p.Reference]),
        new("Rank", typeof(int), p => [p.Rank]),
        new("Grams", typeof(long), p => [p.Grams]),
        new("Price", typeof(decimal), p => [p.Price]),
        new("Due", typeof(DateTime), p => [p.Due]),
        new("Fragile", typeof(bool), p => [p.Fragile]),
        new("OriginCity", typeof(string), p => [p.Origin?.City]),
        new("Origin_Floor", typeof(int), p => [p.Origin?.Floor]),
        new("OriginRegionCode", typeof(string), p => [p.Origin?.Region?.Code]),
    ];

    public static IReadOnlyList<Member> All { get; } =
    [
        .. Sortable,
        new("Colour", typeof(Colour), p => [p.Colour]),
        new("Tags", typeof(string), p => [p.Tags], IsList: true),
        new("Sizes", typeof(int), p => [p.Sizes], IsList: true),
        new("OriginDocks", typeof(string), p => [p.Origin?.Docks], IsList: true),
        new("StopsCity", typeof(string), p => p.Stops?.Select(stop => stop.City) ?? [null]),
        new("StopsFloor", typeof(int), p => p.Stops?.Select(stop => (object)stop.Floor) ?? [null]),
        new("Stops_Docks", typeof(string), p => p.Stops?.Select(stop => stop.Docks) ?? [null], IsList: true),
    ];

    /// <summary>The server's order: null first, and text by its UTF-8 bytes.</summary>
    public static Comparer<object> Order { get; } = Comparer<object>.Create((left, right) => (left, right) is (string a, string b)
        ? Encoding.UTF8.GetBytes(a).AsSpan().SequenceCompareTo(Encoding.UTF8.GetBytes(b))
        : Comparer.Default.Compare(left, right));

    public bool IsText => Type == typeof(string);

    public Type NullableType => Type.IsValueType ? typeof(Nullable<>).MakeGenericType(Type) : Type;

    /// <summary>The values, with lists taken apart.</summary>
    public IEnumerable<object> Values(Parcel parcel) =>
        IsList ? Read(parcel).SelectMany(list => ((IEnumerable)list)?.Cast<object>() ?? []) : Read(parcel);
}
