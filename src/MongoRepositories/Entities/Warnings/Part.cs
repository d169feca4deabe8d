using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>How a part is held, anywhere on the way from its entity.</summary>
[Flags]
internal enum Holding
{
    Plain = 0,
    InList = 1,
    InDictionary = 2,
    InCopyOfEntity = 4,
    Optional = 8,
    WithoutIndexes = 16,
}

/// <summary>A class at one place in the documents of an entity: the entity itself, a subtype of it, or an embedded class.</summary>
/// <param name="Model">The class.</param>
/// <param name="Owner">The part that embeds it; null for a whole document.</param>
/// <param name="Holder">The owner's member that holds it.</param>
/// <param name="Holding">How it is held.</param>
internal sealed record Part(DocumentModel Model, Part? Owner = null, MemberModel? Holder = null, Holding Holding = Holding.Plain)
{
    public Part Root => Owner?.Root ?? this;

    /// <summary>The member that holds it, as messages name it.</summary>
    public string Place => NameOf(Holder!);

    /// <summary>The attributes of its class, and of the classes and members that lead to it.</summary>
    public IEnumerable<Attribute> Attributes =>
        [.. Model.Mapping.Annotations.WithInherited(Model.Type), .. Holder?.Attributes ?? [], .. Owner?.Attributes ?? []];

    public static string NameOf(MemberModel member) => $"{member.Storage.DeclaringType!.Display()}.{member.Name}";

    public bool Is(Holding holding) => (Holding & holding) != 0;

    /// <summary>Everything that the documents of an entity can hold, and those of the entities that it refers to.</summary>
    public static IEnumerable<Part> Of(DocumentModel entity)
    {
        HashSet<(DocumentModel, MemberModel?, Holding)> seen = [];
        Queue<Part> waiting = new(ClassesOf(entity).Select(model => new Part(model)));
        while (waiting.TryDequeue(out var part))
        {
            if (seen.Add((part.Model, part.Holder, part.Holding)))
            {
                yield return part;
                part.Model.Members.SelectMany(member => Attempt.OrNone(() => part.Inside(member, member.Codec, part.HoldingOf(member))))
                    .ToList().ForEach(waiting.Enqueue);
            }
        }
    }

    private static IEnumerable<DocumentModel> ClassesOf(DocumentModel declared) => declared.Family.Models.Prepend(declared).Distinct();

    private Holding HoldingOf(MemberModel member)
    {
        var nullability = member.Storage is PropertyInfo property
            ? new NullabilityInfoContext().Create(property)
            : new NullabilityInfoContext().Create((FieldInfo)member.Storage);
        return Holding
            | (nullability.ReadState == NullabilityState.Nullable ? Holding.Optional : Holding.Plain)
            | (member.Has<IgnoreIndexesAttribute>() ? Holding.WithoutIndexes : Holding.Plain);
    }

    private IEnumerable<Part> Inside(MemberModel member, Codec codec, Holding holding)
    {
        if (codec.Item is { } item)
        {
            return Inside(member, item, holding | (codec.Kind == Grammar.ValueKind.Dictionary ? Holding.InDictionary : Holding.InList));
        }

        if (codec.Uncast is IReferenceCodec reference)
        {
            return ClassesOf(reference.Target).Select(model => new Part(model));
        }

        if (codec.Document is { } declared)
        {
            // Indexes stop where a class embeds itself.
            holding |= IsWithin(declared.Type) ? Holding.WithoutIndexes : Holding.Plain;
            return ClassesOf(declared).Select(model => new Part(model, this, member, holding | CopyHolding(model)));
        }

        var unindexed = holding | Holding.WithoutIndexes;
        return codec.Uncast is ObjectCodec
            ? Model.Mapping.FamilyOfObject().Models.Where(IsAliased).Select(model => new Part(model, this, member, unindexed))
            : Composites.PartTypes(codec.Type).SelectMany(type => Inside(member, Model.Mapping.CodecFor(type), unindexed));
    }

    private bool IsWithin(Type declared) => Model.Type.IsAssignableTo(declared) || Owner?.IsWithin(declared) == true;

    private static bool IsAliased(DocumentModel model) => model.Mapping.Annotations.Of(model.Type).OfType<TypeAliasAttribute>().Any();

    private static Holding CopyHolding(DocumentModel model) => model.Id is null ? Holding.Plain : Holding.InCopyOfEntity;
}
