using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>A pointer to an entity of any type.</summary>
internal interface IReferenceCodec
{
    DocumentModel Target { get; }

    bool IsDbRef { get; }

    /// <summary>The id of an entity; anything else is taken to be an id already.</summary>
    object? IdOf(object? entityOrId);

    /// <summary>The collection that a stand-in's DBRef names, if only a call can tell whether that is the target's.</summary>
    string? CollectionNamedBy(object? standIn);

    /// <summary>Whether a set would take a stand-in with another id for this one, and so have kept only the first pointer.</summary>
    bool HasLookalike(object standIn, ICollectionCodec set);
}

/// <summary>Writes an entity as a pointer. Reads a stand-in that holds only the id, for the loader to replace.</summary>
internal sealed class ReferenceCodec<T>(DocumentModel target, bool isDbRef) : Codec<T?>, IReferenceCodec
    where T : class
{
    private readonly byte[] _refName = ElementNames.Encode("$ref"), _idName = ElementNames.Encode("$id");
    private readonly ConditionalWeakTable<object, string>? _named = target.CollectionChoice is null ? null : [];

    public DocumentModel Target => target;

    public bool IsDbRef => isDbRef;

    public override ValueKind Kind => ValueKind.Document;

    public override DocumentModel Document => target;

    public override string? Problem =>
        target.Id is null ? $"{typeof(T).Display()} has no id to refer to. Give it one, or embed it." : null;

    private DocumentModel StandIn => field ??= target.Family.Models.FirstOrDefault(model => model.Id is not null)
        ?? throw new ValueException($"{typeof(T).Display()} has no known subtype with an id");

    public object? IdOf(object? entityOrId) => entityOrId is T
        ? (target.Family.ModelOf(entityOrId.GetType())?.Id ?? target.Id!).Get(entityOrId)
        : entityOrId;

    public string? CollectionNamedBy(object? standIn) =>
        standIn is not null && _named is not null && _named.TryGetValue(standIn, out var name) ? name : null;

    public bool HasLookalike(object standIn, ICollectionCodec set)
    {
        var ids = StandIn.Id!.Codec;
        var other = ids.NewId() ?? (ids.Type.IsValueType ? Activator.CreateInstance(ids.Type) : null);
        other = other is not null && ids.Wrapper is { } wrapper && wrapper.Unwrap(other) is null ? null : other;
        return other is not null && !other.Equals(IdOf(standIn))
            && ((IEnumerable<object>)set.Build([standIn, StandInFor(other)])).Count() == 1;
    }

    public override T? Read(ref BsonInput input, BsonType type)
    {
        if (type is BsonType.Null or BsonType.Undefined)
        {
            return null;
        }

        BsonInput collection = input, pointer = input;
        if (type == BsonType.Document && collection.TryFind(_refName, out var nameType) && pointer.TryFind(_idName, out var idType))
        {
            var name = (collection.ReadValue(nameType) as BsonString)?.Value;
            if (name is null || (_named is null && name != target.Collection) || HasDatabase(input))
            {
                throw new ValueException(
                    $"it refers to another collection or database than '{target.Collection}' here, where {typeof(T).Display()} "
                    + "is stored. Name that collection with [Document], or map the member as a MongoDBRef");
            }

            var standIn = StandInFor(StandIn.Id!.Codec.ReadBoxed(ref pointer, idType));
            input.Skip(type);
            _named?.Add(standIn, name);
            return standIn;
        }

        return StandInFor(StandIn.Id!.Codec.ReadBoxed(ref input, type));
    }

    public override BsonType Write(ref BsonOutput output, T? value)
    {
        if (value is null)
        {
            return BsonType.Null;
        }

        var (id, ids) = (IdOf(value), target.Id!.Codec);
        if (id is null || (ids.IsUnsetId(id) && ids.NewId() is not null) || target.Id.LacksNumber(id))
        {
            throw new ValueException($"the {typeof(T).Display()} that it refers to has no id yet. Save that first");
        }

        if (!isDbRef)
        {
            return ids.WriteBoxed(ref output, id);
        }

        var start = output.Enter();
        var element = output.BeginElement(_refName);
        var type = output.WriteString(CollectionNamedBy(value) ?? target.Collection);
        output.EndElement(element, type);
        element = output.BeginElement(_idName);
        type = ids.WriteBoxed(ref output, id);
        output.EndElement(element, type);
        output.Exit(start);
        return BsonType.Document;
    }

    protected override IBsonSerializer CreateSerializer() => new ReferenceSerializer<T>(this);

    private T StandInFor(object? id)
    {
        var standIn = RuntimeHelpers.GetUninitializedObject(StandIn.Type);
        StandIn.Id!.Set(standIn, id);
        return (T)standIn;
    }

    private static bool HasDatabase(BsonInput input) =>
        input.TryFind(ElementNames.Encode("$db"), out var type) && type != BsonType.Null;
}
