using System.Collections.Concurrent;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>A document of a pipeline, or an object in one, with the stored names that the mapping gives to its shape.</summary>
internal sealed class OutputField
{
    private readonly FieldShape _shape;
    private readonly DocumentModel _entity;

    // Each row asks for the same few. Only names that the stages or the class have are kept.
    private readonly ConcurrentDictionary<string, OutputField> _inside = [];

    public OutputField(FieldShape shape, DocumentModel entity)
    {
        (_shape, _entity) = (shape, entity);
        Path = shape.Source switch
        {
            null => null,
            "" => FieldPath.Root(entity),
            var source => PathResolver.Resolve(FieldPath.Root(entity), source, PathNames.Either).Field,
        };
    }

    /// <summary>Where it is from in the entity, if it is.</summary>
    public FieldPath? Path { get; }

    /// <summary>The class whose stored names it has, if any.</summary>
    public DocumentModel? Source => Path?.Codec.Leaf is { } leaf and not IReferenceCodec ? leaf.Document : null;

    /// <summary>Whether stages have said anything of its fields.</summary>
    public bool IsListed => _shape.IsClosed || _shape.Parts.Count > 0 || _shape.Dropped.Count > 0;

    public OutputField Unknown => field ??= new(new(), _entity);

    public static bool AreAlike(string one, string other) =>
        one.Replace("_", "", StringComparison.Ordinal)
            .Equals(other.Replace("_", "", StringComparison.Ordinal), StringComparison.OrdinalIgnoreCase);

    public bool Feeds(string element, MemberModel member) => (element != ElementNames.Id || member.IsId)
        && (AreAlike(element, member.ElementName) || AreAlike(element, member.Name) || Source?.Member(member.Name)?.ElementName == element);

    /// <summary>Whether the stages may have left a field of this name, which is written as in a stage.</summary>
    public bool MayHave(string name) => MayHaveStored(StoredName(name));

    /// <summary>What an element holds.</summary>
    public OutputField Inside(string element)
    {
        if (_inside.TryGetValue(element, out var kept))
        {
            return kept;
        }

        var part = PartStoredAs(element);
        var member = Source?.Members.FirstOrDefault(one => one.ElementName == element);
        var inner = new OutputField(_shape.Child(part ?? member?.Name ?? element), _entity);
        return part is null && member is null ? inner : _inside.GetOrAdd(element, inner);
    }

    /// <summary>The element that a caller's name stands for, and what it holds; null if there is none.</summary>
    /// <param name="name">One step of a path.</param>
    /// <param name="member">The member of the row that the step names, if any.</param>
    /// <param name="isInRow">Whether the row has such a step, which may be a key or a position too.</param>
    public (string Element, OutputField Inner)? Find(string name, MemberModel? member, bool isInRow)
    {
        var part = _shape.Parts.Keys
            .Where(one => member is null ? AreAlike(one, name) : Feeds(one, member) || Feeds(StoredName(one), member))
            .OrderBy(one => one != name)
            .FirstOrDefault();
        var property = Path?.Then(name) ?? (member is null ? null : Path?.Then(member.ElementName, PathNames.Stored));
        var isIdForProperty = part == ElementNames.Id && member is null && property is not null;
        if (part is not null && !isIdForProperty)
        {
            return (StoredName(part), new(_shape.Child(part), _entity));
        }

        var element = property is not null ? Below(property)
            : isInRow ? member?.ElementName ?? name
            : AreAlike(name, ElementNames.Id) ? ElementNames.Id
            : null;
        return element is not null && MayHaveStored(element) ? (element, Inside(element.Length == 0 ? name : element)) : null;
    }

    private bool MayHaveStored(string element) =>
        PartStoredAs(element) is not null || (!_shape.IsClosed && !_shape.Dropped.Any(name => StoredName(name) == element));

    private string? PartStoredAs(string element) => _shape.Parts.Keys.FirstOrDefault(part => StoredName(part) == element);

    private string StoredName(string written) =>
        !_shape.Child(written).KeepsName && Path?.Then(written, PathNames.Either) is { } path ? Below(path) : written;

    // Empty for the id of a reference that is stored as the bare id.
    private string Below(FieldPath inner) => inner.Stored[Path!.Stored.Length..].TrimStart('.');
}
