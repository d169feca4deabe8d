using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Execution;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>How a projection is read.</summary>
/// <param name="Codec">Reads it from a document that has been reshaped.</param>
/// <param name="Paths">The stored paths that it needs.</param>
/// <param name="Reshape">Copies its flattened values to where the codec looks; null if there are none.</param>
internal sealed record Projection(Codec Codec, List<string> Paths, Action<BsonValue>? Reshape);

/// <summary>Maps a DTO or an interface onto an entity: each member takes the stored name and the codec of the property that it is named after.</summary>
internal sealed class ProjectionMapper(Action<string> refuse)
{
    // Only finds the members and the constructor of a DTO, which no convention affects.
    private readonly MappingModel _shapes = new(new MappingOptions { Conventions = new() { FieldNaming = NamingStyle.AsDeclared } });
    private readonly HashSet<Type> _enclosing = [];

    public Projection? Map(Type view, DocumentModel source) => Map(view, source, member => Find(member, source));

    /// <summary>A projection with the one member <see cref="Selected{T}.Value"/>.</summary>
    public Projection? Select(Type value, DocumentModel source, IReadOnlyList<MemberModel> path) =>
        Map(typeof(Selected<>).MakeGenericType(value), source, _ => [[.. path]]);

    private Projection? Map(Type view, DocumentModel source, Func<MemberModel, List<MemberModel[]>> find)
    {
        if (!_enclosing.Add(view))
        {
            refuse($"The projection {view.Display()} holds itself, so there is no end to the fields to fetch. Use {source.Type.Display()} for the inner one.");
            return null;
        }

        var created = view.IsInterface ? InterfaceProjections.ClassFor(view, refuse) : view;
        if (created is null || created.IsAbstract || _shapes.CodecFor(created).Document is null)
        {
            refuse($"{view.Display()} cannot be a projection of {source.Type.Display()}. Use a record, a class with properties, or an interface with getters.");
            return null;
        }

        List<string> paths = [];
        Action<BsonValue>? reshape = null;
        var document = new DocumentModel(created, _shapes);
        document.MapAsProjection(member =>
        {
            var (mapped, part) = MapMember(view, member, source, find(member));
            paths.AddRange(part?.Paths ?? []);
            reshape += part?.Reshape;
            return mapped;
        });
        document.Problems.ToList().ForEach(refuse);
        if (document.Members.Count == 0)
        {
            refuse($"The projection {view.Display()} has no member to fill. Give it one that is named after a property of {source.Type.Display()}.");
        }

        _enclosing.Remove(view);
        return new(created == view ? document.Codec : Codec.Create(typeof(CastCodec<,>), [created, view], document.Codec), paths, reshape);
    }

    private (MemberModel Member, Projection? Part) MapMember(Type view, MemberModel member, DocumentModel source, List<MemberModel[]> readings)
    {
        var name = view.IsGenericType && view.GetGenericTypeDefinition() == typeof(Selected<>) ? "The result" : $"{view.Display()}.{member.Name}";
        if (readings is not [var steps, ..] || (readings.Count > 1 && readings[1].Length == steps.Length))
        {
            refuse(readings.Count == 0
                ? $"{name} matches no stored property of {source.Type.Display()}.{FieldPath.Root(source).Advice(member.Name)} Rename it, or mark it [Transient]."
                : $"{name} can be read as {Dotted(readings[0])} or as {Dotted(readings[1])}. Mark its steps with '_'.");
            return (member, null);
        }

        if (steps[..^1].FirstOrDefault(step => step.Reference is not null) is { } reference && !(steps[^2] == reference && steps[^1].IsId))
        {
            refuse($"{name} is stored in another document, as {reference.Name} is a reference. Give the projection a member {reference.Name} of its type.");
            return (member, null);
        }

        var path = FieldPath.Of(source, steps);
        var stored = steps[..^1].Where(step => step.Codec.Kind == ValueKind.Collection).Aggregate(
            path.Codec, (item, _) => Codec.Create(typeof(CollectionCodec<,>), [typeof(List<>).MakeGenericType(item.Type), item.Type], item));
        if (Adapt(stored, member.Type, source.Mapping) is not { } value)
        {
            refuse($"{name} is {member.Type.Display()}, but {Dotted(steps)} gives {stored.Type.Display()}. Give it that type.");
            return (member, null);
        }

        // Several members may come from inside one element, so each gets a copy under a name of its own.
        var isCopied = steps.Length > 1 || !steps[0].Name.Equals(member.Name, StringComparison.OrdinalIgnoreCase);
        var element = isCopied && !steps[0].Has<TextScoreAttribute>() ? $"{path.Stored} as {member.Name}" : path.Stored;
        var route = path.Stored.Split('.');
        Action<BsonValue>? reshape = element == path.Stored && value.Reshape is null ? null : document =>
        {
            if (document is BsonDocument fields && ValueAt(fields, route) is { } found)
            {
                fields[element] = found;
                value.Reshape?.Invoke(found);
            }
        };
        var fetched = steps[^1].Has<TextScoreAttribute>() ? []
            : value.Paths.Count == 0 ? [steps.Length > 1 && steps[^2].Reference is not null ? FieldPath.Of(source, steps[..^1]).Stored : path.Stored]
            : value.Paths.ConvertAll(path.Join);
        return (member.ReadAs(element, value.Codec, steps[^1].Attributes), new(value.Codec, fetched, reshape));
    }

    /// <summary>How to read what one codec stored as another type; null if something would be lost.</summary>
    private Projection? Adapt(Codec stored, Type wanted, MappingModel mapping)
    {
        var plain = Nullable.GetUnderlyingType(wanted);
        if (stored.Type == wanted || (stored.Kind != ValueKind.Collection && plain is null && wanted.IsAssignableFrom(stored.Type)))
        {
            return new(stored.Type == wanted ? stored : Codec.Create(typeof(CastCodec<,>), [stored.Type, wanted], stored), [], null);
        }

        if (plain is not null)
        {
            var inner = Nullable.GetUnderlyingType(stored.Type) is { } underlying ? mapping.CodecFor(underlying) : stored;
            return Adapt(inner, plain, mapping) is { } present ? present with { Codec = Codec.Create(typeof(NullableCodec<>), [plain], present.Codec) } : null;
        }

        if (stored.Kind == ValueKind.Collection)
        {
            return CollectionTypes.ItemOf(wanted) is { } itemType && CollectionTypes.CanBuild(wanted, itemType) && Adapt(stored.Item!, itemType, mapping) is { } item
                ? item with
                {
                    Codec = Codec.Create(typeof(CollectionCodec<,>), [wanted, itemType], item.Codec),
                    Reshape = item.Reshape is null ? null : items => (items as BsonArray)?.ToList().ForEach(item.Reshape),
                }
                : null;
        }

        return (Numbers.IsNumeric(stored.Type) && Numbers.IsNumeric(wanted)) || (stored.Kind == ValueKind.Any && mapping.CodecFor(wanted).Problem is null)
            ? new(mapping.CodecFor(wanted), [], null)
            : stored is { Document: { } nested } and not IReferenceCodec && !Reflect.IsFramework(wanted) ? Map(wanted, nested)
            : null;
    }

    private static BsonValue? ValueAt(BsonValue? value, ReadOnlyMemory<string> route) =>
        route.IsEmpty ? value
        : value is BsonArray items ? new BsonArray(items.Select(item => ValueAt(item, route)).OfType<BsonValue>())
        : ValueAt((value as BsonDocument)?.GetValue(route.Span[0], null), route[1..]);

    /// <summary>The paths that a member's name can spell, the shortest first.</summary>
    private static List<MemberModel[]> Find(MemberModel member, DocumentModel source)
    {
        var given = member.Attributes.OfType<FieldAttribute>().FirstOrDefault()?.Name ?? (member.IsId ? ElementNames.Id : null);
        return source.QueryableMembers.FirstOrDefault(one => one.ElementName == given) is { } stored
            && (!member.IsId || member.Attributes.Count > 0 || source.Member(member.Name) is null)
            ? [[stored]]
            : [.. Spell(member.IsId ? member.Name : given ?? member.Name, source).OrderBy(steps => steps.Length)];
    }

    private static IEnumerable<MemberModel[]> Spell(string name, DocumentModel? source) => (source?.QueryableMembers ?? [])
        .Where(member => name.StartsWith(member.Name, StringComparison.OrdinalIgnoreCase))
        .SelectMany(member => name.Length == member.Name.Length
            ? [[member]]
            : Spell(name[member.Name.Length..].TrimStart('_'), member.Codec.Leaf.Document).Select(rest => (MemberModel[])[member, .. rest]));

    private static string Dotted(MemberModel[] steps) => string.Join('.', steps.Select(step => step.Name));
}
