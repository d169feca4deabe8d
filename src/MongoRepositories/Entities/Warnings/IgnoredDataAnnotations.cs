using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Finds the attributes for Entity Framework whose promise the mapping does not keep.</summary>
internal sealed class IgnoredDataAnnotations(Part part)
{
    private const string Call = "Call UseDataAnnotations(), or";

    private readonly DocumentModel _model = part.Model;

    private bool IsEntity => part.Owner is null;

    private bool LacksVersion => IsEntity && StampedMembers.Of(_model).Version is null;

    private List<Attribute> OnClass => field ??= [.. _model.Mapping.Annotations.WithInherited(_model.Type)];

    public IEnumerable<Warning> Find()
    {
        var onClass = OnClass.DistinctBy(one => one.GetType()).Select(one => Ignored(one, _model.Type.Display(), Outcome(one), []));
        var onMembers = _model.Members.SelectMany(member => member.Attributes.Select(
            one => Ignored(one, Part.NameOf(member), Outcome(one, member), member.Attributes)));
        return onClass.Concat(onMembers).OfType<Warning>();
    }

    private Warning? Ignored(Attribute attribute, string place, string? outcome, IEnumerable<Attribute> beside) => outcome is null
        ? null
        : new(
            WarningKind.IgnoredAttribute,
            $"{attribute.GetType().AsAttribute()} on {place} does nothing: {outcome}",
            [.. beside, .. OnClass]);

    private string? Outcome(Attribute attribute) => attribute switch
    {
        TableAttribute table when IsEntity && !OnClass.Exists(one => one is DocumentAttribute) && table.Name != _model.Collection =>
            $"the collection is '{_model.Collection}'. {Call} add [Document(\"{table.Name}\")].",
        NotMappedAttribute when !IsEntity && !DataAnnotations.IsNamedForMongo(part.Holder!.Attributes) =>
            $"it is stored in {part.Place}. {Call} mark that [Transient].",
        _ when IsEntity && attribute.GetType().FullName == "Microsoft.EntityFrameworkCore.IndexAttribute" && !DeclaresIndex() =>
            "no index is created. Declare it with [Indexed] or [CompoundIndex].",
        _ => null,
    };

    private string? Outcome(Attribute attribute, MemberModel member) => attribute switch
    {
        NotMappedAttribute when !DataAnnotations.IsNamedForMongo(member.Attributes) => $"the member is stored. {Call} mark it [Transient].",
        KeyAttribute when IsEntity && !member.IsId && _model.Id is not { IsMarkedAsId: true } =>
            $"the member is not the id. {Call} mark it [Id].",
        ColumnAttribute { Name: { } name }
            when name != member.ElementName && !member.IsId && !DataAnnotations.IsNamedForMongo(member.Attributes) =>
            $"it is stored as '{member.ElementName}'. {Call} add [Field(\"{name}\")].",
        TimestampAttribute when LacksVersion => $"one save can overwrite another. {Call} mark an int or a long [Version].",
        ConcurrencyCheckAttribute when LacksVersion => "one save can overwrite another. Mark an int or a long [Version].",
        DatabaseGeneratedAttribute { DatabaseGeneratedOption: not DatabaseGeneratedOption.None } when !IsGenerated(member) =>
            "nothing gives it a value. Set it yourself, use an id of type string, Guid or ObjectId, or mark a date [CreatedDate]. "
                + "A number can be marked [Sequence].",
        ForeignKeyAttribute key when EmbedsEntity(member) || EmbedsEntity(_model.Member(key.Name)) =>
            "a copy of the other entity is stored in this one. Mark the member that holds it [DocumentReference] or [Transient].",
        InversePropertyAttribute when EmbedsEntity(member) =>
            "copies of the other entities are stored in this one. Mark it [DocumentReference] or [Transient].",
        _ => null,
    };

    private static bool EmbedsEntity(MemberModel? member) => member is { Reference: null, Codec.Leaf.Document.Id: not null };

    private bool IsGenerated(MemberModel member) => member.IsId
        ? member.DriverMap?.IdGenerator is not null || member.Codec.NewId() is not null || member.Sequence is not null
        : StampedMembers.Of(_model).All.Contains(member) || member.Has<TimestampAttribute>();

    private bool DeclaresIndex() =>
        OnClass.Concat(_model.Members.SelectMany(member => member.Attributes)).OfType<IndexOptionsAttribute>().Any();
}
