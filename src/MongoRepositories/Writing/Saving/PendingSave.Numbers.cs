using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

// The [Sequence] members, which SaveNumbers fills once the stored documents have been looked up.
internal sealed partial class PendingSave
{
    /// <summary>Whether its id has yet to come from a sequence.</summary>
    public bool AwaitsId => HasNewId && _id is null;

    public bool LacksNumbers => AwaitsId || (Model.Stamps.Numbered.Length > 0 && Model.Stamps.Numbered.Any(LacksNumber));

    /// <summary>
    /// The members that got new numbers as no document had the caller's id. An upsert would renumber one that is created meanwhile,
    /// so it is inserted while this is not null.
    /// </summary>
    public MemberModel[]? NumberedAsFirst
    {
        get => _details?.NumberedAsFirst;
        set => OwnDetails.NumberedAsFirst = value;
    }

    public bool IsInserted => IsNew || NumberedAsFirst is not null;

    public MemberModel[] Unnumbered()
    {
        var others = Array.FindAll(Model.Stamps.Numbered, LacksNumber);
        return AwaitsId ? [Model.Id!, .. others] : others;
    }

    /// <summary>Sets a member, and its element if the entity has been converted.</summary>
    public void Number(MemberModel member, object value)
    {
        if (member.IsId)
        {
            _id = value;
            member.Set(Entity, value);
            return;
        }

        Change(member, value);
        if (_document is not null)
        {
            _document = Sendable(Editable(_document).Set(member.ElementName, member.Codec.ToBsonValue(value)));
        }
    }

    /// <summary>Takes the numbers of an earlier save of the same document.</summary>
    public void NumberLike(PendingSave earlier)
    {
        if (AwaitsId)
        {
            (_id, HasNewId, IsNew) = (earlier.Id, false, _insertOnly);
        }

        Array.ForEach(Unnumbered(), member => Change(member, member.Get(earlier.Entity)));
    }

    private bool LacksNumber(MemberModel member) => member.LacksNumber(member.Get(Entity));
}
