using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Maps a DTO or an interface onto an entity. Each member takes the stored name and codec of its property.</summary>
internal sealed class ProjectionMapper(Action<string> refuse)
{
    // Only finds the members and the constructor of a DTO, which no convention affects.
    private readonly MappingModel _shapes = new(new MappingOptions { Conventions = new() { FieldNaming = NamingStyle.AsDeclared } });
    private readonly HashSet<Type> _enclosing = [];

    public Projection? Map(Type view, DocumentModel source) => Map(view, source, member => ProjectionNames.Find(member, source));

    /// <summary>A projection with the one member <see cref="Selected{T}.Value"/>.</summary>
    public Projection? Select(Type value, DocumentModel source, IReadOnlyList<MemberModel> path) =>
        Map(typeof(Selected<>).MakeGenericType(value), source, _ => [[.. path]]);

    private Projection? Map(Type view, DocumentModel source, Func<MemberModel, List<MemberModel[]>> find)
    {
        if (!_enclosing.Add(view))
        {
            refuse($"The projection {view.Display()} holds itself, so there is no end to the fields to fetch. "
                + $"Use {source.Type.Display()} for the inner one.");
            return null;
        }

        var created = view.IsInterface ? InterfaceProjections.ClassFor(view, refuse) : view;
        if (created is null)
        {
            return null;
        }

        if (created.IsAbstract || _shapes.CodecFor(created).Document is null)
        {
            refuse($"{view.Display()} cannot be a projection of {source.Type.Display()}. "
                + "Use a record, a class with properties, or an interface with getters.");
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
            refuse($"The projection {view.Display()} has no member to fill. "
                + $"Give it one that is named after a property of {source.Type.Display()}.");
        }

        _enclosing.Remove(view);
        var codec = created == view ? document.Codec : Codec.Create(typeof(CastCodec<,>), [created, view], document.Codec);
        return new(codec, paths, reshape);
    }

    private (MemberModel Member, Projection? Part) MapMember(
        Type view, MemberModel member, DocumentModel source, List<MemberModel[]> readings)
    {
        var name = view.IsGenericType && view.GetGenericTypeDefinition() == typeof(Selected<>)
            ? "The result"
            : $"{view.Display()}.{member.Name}";
        if (readings is not [var steps, ..] || (readings.Count > 1 && readings[1].Length == steps.Length))
        {
            refuse(readings.Count == 0
                ? $"{name} matches no stored property of {source.Type.Display()}.{FieldPath.Root(source).Advice(member.Name)} "
                    + $"Rename it, or {(view.IsInterface ? "give it a body" : "mark it [Transient]")}."
                : $"{name} can be read as {Dotted(readings[0])} or as {Dotted(readings[1])}. Mark its steps with '_'.");
            return (member, null);
        }

        if (steps[..^1].FirstOrDefault(step => step.Reference is not null) is { } reference
            && !(steps[^2] == reference && steps[^1].IsId))
        {
            refuse($"{name} is stored in another document, as {reference.Name} is a reference. "
                + $"Give the projection a member {reference.Name} of its type.");
            return (member, null);
        }

        var path = FieldPath.Of(source, steps);
        var stored = steps[..^1].Where(step => step.Codec.Kind == ValueKind.Collection).Aggregate(path.Codec, (item, _) => ListOf(item));
        if (new ProjectionTypes(source.Mapping, Map).Adapt(stored, member.Type) is not { } value)
        {
            refuse($"{name} is {member.Type.Display()}, but {Dotted(steps)} gives {stored.Type.Display()}. Give it that type.");
            return (member, null);
        }

        // References are put in after a row has been read, which would change only a copy of a struct.
        if (view.IsValueType && value.Codec.Leaf is IReferenceCodec)
        {
            refuse($"{name} is a reference, which a struct cannot hold. Make {view.Display()} a class, or take only the id.");
            return (member, null);
        }

        // Several members may come from inside one element, so each gets a copy under a name of its own.
        var isCopied = steps.Length > 1 || !steps[0].Name.Equals(member.Name, StringComparison.OrdinalIgnoreCase);
        var element = isCopied && !steps[0].Has<TextScoreAttribute>() ? $"{path.Stored} as {member.Name}" : path.Stored;
        var route = path.Stored.Split('.')
            .Select((step, index) => steps.ElementAtOrDefault(index) is { } one && one.ElementName == step ? one.StoredNames : [step])
            .ToArray();
        Action<BsonValue>? reshape = element == path.Stored && value.Reshape is null ? null : document =>
        {
            if (document is BsonDocument fields && ValueAt(fields, route) is { } found)
            {
                // Reshaping adds elements, which another member that reads the same value must not see.
                fields[element] = value.Reshape is null || element == path.Stored ? found : found.DeepClone();
                value.Reshape?.Invoke(fields[element]);
            }
        };
        var whole = steps is [.., { Reference: not null }, _] ? FieldPath.Of(source, steps[..^1]) : path;
        var fetched = steps[^1].Has<TextScoreAttribute>() ? []
            : value.Paths.Count == 0 ? [whole.Stored]
            : value.Paths.ConvertAll(path.Join);
        return (member.ReadAs(element, value.Codec, steps[^1].Attributes, steps[0]), new(value.Codec, fetched, reshape));
    }

    private static Codec ListOf(Codec item) =>
        Codec.Create(typeof(CollectionCodec<,>), [typeof(List<>).MakeGenericType(item.Type), item.Type], item);

    private static BsonValue? ValueAt(BsonValue? value, ReadOnlyMemory<IEnumerable<string>> route) =>
        route.IsEmpty ? value
        : value is BsonArray items ? new BsonArray(items.Select(item => ValueAt(item, route)).Where(one => one is not (null or BsonNull)))
        : ValueAt(
            route.Span[0].Select(name => (value as BsonDocument)?.GetValue(name, null)).FirstOrDefault(one => one is not null), route[1..]);

    private static string Dotted(MemberModel[] steps) => string.Join('.', steps.Select(step => step.Name));
}
