using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>The classes whose objects can stand where one type is declared, and how their documents are told apart.</summary>
internal sealed class TypeFamily
{
    private static readonly (string Name, byte[] Encoded)[] UsualElements =
        [("_class", ElementNames.Encode("_class")), ("_t", ElementNames.Encode("_t"))];

    private readonly Type _declared;
    private readonly Dictionary<Type, DocumentModel> _byType;
    private readonly ILookup<BsonValue, DocumentModel> _byMarker;
    private readonly ILookup<string, DocumentModel> _bySimpleName;
    private readonly (string Name, byte[] Encoded)[] _markerElements;

    public TypeFamily(Type declared, MappingModel mapping)
        : this(declared, [.. mapping.KnownTypes.ConcreteTypesOf(declared)
            .Select(type => mapping.DocumentOf(type)).OfType<DocumentModel>()])
    {
    }

    public TypeFamily(Type declared, IReadOnlyList<DocumentModel> models)
    {
        (_declared, Models) = (declared, models);
        _byType = Models.ToDictionary(model => model.Type);
        _byMarker = Models.ToLookup(model => model.Marker.Name);
        _bySimpleName = Models.ToLookup(model => model.Type.Name);
        _markerElements = [.. Models.Reverse().Select(model => model.Marker.Element).Distinct()
            .Select(name => (name, ElementNames.Encode(name)))];
        HasSubtypes = Models.Any(model => model.Type != declared);
    }

    public IReadOnlyList<DocumentModel> Models { get; }

    public bool HasSubtypes { get; }

    public string? MarkerElement => _markerElements.FirstOrDefault().Name;

    /// <summary>The markers that mean the declared class itself, which must not be abstract.</summary>
    public MarkerClaims Claims => field ??= new(_byType[_declared]);

    public IEnumerable<string> Problems => Models
        .Concat(Models.Where(model => model.SharesCollection).Take(1).SelectMany(model => model.Family.Claims.Rivals))
        .Distinct()
        .GroupBy(model => model.Marker.Name)
        .Where(same => same.Count() > 1 && _byMarker.Contains(same.Key))
        .Select(same => $"{_declared.Display()}: {string.Join(" and ", same.Select(model => model.Type.FullName))} "
            + $"have the same type marker '{same.Key}'. Give each its own with [TypeAlias].")
        .Concat(FormerNames.ProblemsAmong(Models));

    public bool Contains(Type type) => _byType.ContainsKey(type);

    public DocumentModel? ModelOf(Type type) => _byType.GetValueOrDefault(type);

    /// <summary>The class that the document at this position names, if it is one of these.</summary>
    public DocumentModel? MarkedAt(BsonInput input)
    {
        foreach (var (_, name) in _markerElements)
        {
            var marker = input;
            if (marker.TryFind(name, out var type))
            {
                return Named(marker.ReadValue(type));
            }
        }

        return null;
    }

    /// <summary>Without this, the subtypes in a collection that marks them in another element would load as the declared class.</summary>
    public void RefuseMarkerElsewhere(BsonInput input)
    {
        foreach (var (name, encoded) in UsualElements)
        {
            var marker = input;
            if (name != MarkerElement && marker.TryFind(encoded, out var type) && Named(marker.ReadValue(type)) is { } subtype
                && subtype.Type != _declared && subtype.Members.All(member => member.ElementName != name))
            {
                throw new ValueException(
                    $"'{name}' says that it is a {subtype.Type.Display()}, but the type marker is expected in '{MarkerElement}'. Set "
                    + $"TypeMarkerField = \"{name}\" in the conventions" + (name == "_t" ? ", or choose MappingConventions.Driver" : ""));
            }
        }
    }

    public DocumentModel? MarkedIn(BsonDocument document) =>
        _markerElements.Select(element => document.GetValue(element.Name, null)).FirstOrDefault(value => value is not null) is { } marker
            ? Named(marker)
            : null;

    /// <summary>A member that some of the classes store, if all of those store it alike.</summary>
    public MemberModel? SharedMember(string name) => SharedMember(member => member.Name == name);

    public MemberModel? SharedMember(Func<MemberModel, bool> match) =>
        Models.SelectMany(model => model.Members).Where(match).DistinctBy(member => (member.ElementName, member.Type))
            .ToList() is [var only] ? only : null;

    /// <summary>What the markers of a type and its subtypes match, the full names that Java gives them included.</summary>
    public IEnumerable<BsonValue> MarkerValuesOf(Type type) => Models.Where(model => model.Type.IsAssignableTo(type)).SelectMany(ValuesOf);

    /// <summary>Matches the documents of these classes.</summary>
    public static BsonDocument FilterFor(IEnumerable<DocumentModel> models)
    {
        var byElement = models.GroupBy(model => model.Marker.Element)
            .Select(same => new BsonDocument(same.Key, new BsonDocument("$in", new BsonArray(same.SelectMany(ValuesOf)))))
            .ToList();
        return byElement switch
        {
            [] => new BsonDocument(ElementNames.Id, new BsonDocument("$in", new BsonArray())),
            [var only] => only,
            _ => new BsonDocument("$or", new BsonArray(byElement)),
        };
    }

    private static IEnumerable<BsonValue> ValuesOf(DocumentModel model) => model.Family.Claims.Values;

    private DocumentModel? Named(BsonValue marker)
    {
        var name = TypeMarker.NameIn(marker);
        if (_byMarker[name].ToList() is [_, ..] exact)
        {
            return exact is [var one]
                ? one
                : throw new ValueException("its type marker names several classes. Give each its own [TypeAlias]");
        }

        if (name is not BsonString { Value: var text })
        {
            return null;
        }

        var simple = MarkerClaims.LastSegment(text);
        return _byMarker[simple].FirstOrDefault() ?? (_bySimpleName[simple].ToList() is [var only] ? only : null);
    }
}
