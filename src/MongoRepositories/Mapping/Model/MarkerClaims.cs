using System.Text.RegularExpressions;
using MongoDB.Bson;

namespace MongoRepositories.Mapping;

/// <summary>Which stored markers mean one class, given the other classes whose documents can lie beside its own.</summary>
internal sealed class MarkerClaims(DocumentModel model)
{
    /// <summary>What a filter for exactly this class asks its marker to be. It agrees with how a marker is read.</summary>
    public IReadOnlyList<BsonValue> Values => field ??= model.Mapping.Conventions.FollowsDriver || JavaNames() is not { } pattern
        ? [model.Marker.Name]
        : [model.Marker.Name, new BsonRegularExpression(pattern, "")];

    /// <summary>The other classes that have a base in common with it; in a shared collection, those that share it.</summary>
    public IReadOnlyList<DocumentModel> Rivals => field ??=
    [
        .. Reflect.Lineage(model.Type).Concat(model.Type.GetInterfaces())
            .Where(parent => model.SharesCollection ? NamesTheCollection(parent) : !Reflect.IsFramework(parent))
            .SelectMany(model.Mapping.KnownTypes.ConcreteTypesOf)
            .Distinct()
            .Select(type => model.Mapping.DocumentOf(type))
            .OfType<DocumentModel>()
            .Where(other => other != model),
    ];

    /// <summary>The class in <c>com.acme.Zoo$Dog</c>, or in .NET's <c>Acme.Zoo+Dog</c>.</summary>
    public static string LastSegment(string name) => name[(name.AsSpan().LastIndexOfAny('.', '$', '+') + 1)..];

    public bool IsOfARival(BsonValue marker) => TypeMarker.NameIn(marker) is var name && name != model.Marker.Name && Rivals.Any(rival =>
        rival.Marker.Name == name || (name is BsonString text && rival.Family.Claims.SimpleNames().Contains(LastSegment(text.Value))));

    private bool NamesTheCollection(Type parent) =>
        model.Mapping.Annotations.Of(parent).OfType<DocumentAttribute>().FirstOrDefault()?.Collection == model.Collection;

    private List<string> SimpleNames()
    {
        var (marker, own) = (model.Marker.Name.ToString()!, model.Type.Name);
        List<string> names = marker == LastSegment(marker) ? [marker] : [];
        return marker == own || Rivals.Any(rival => rival.Marker.Name == own || rival.Type.Name == own) ? names : [.. names, own];
    }

    private string? JavaNames()
    {
        var names = SimpleNames();
        var taken = Rivals.Select(rival => rival.Marker.Name.ToString()!)
            .Where(marker => marker != model.Marker.Name && names.Contains(LastSegment(marker)))
            .ToList();
        return names.Count == 0 ? null
            : taken.Count == 0 ? $"(^|[.$+]){AnyOf(names)}"
            : $"^(?!{AnyOf(taken)})(.*[.$+])?{AnyOf(names)}";

        static string AnyOf(List<string> texts) => $@"({string.Join('|', texts.Select(Regex.Escape))})\z";
    }
}
