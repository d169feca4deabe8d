using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>The members that a write fills in by itself.</summary>
internal sealed class StampedMembers
{
    /// <param name="marked">Finds the member that has an attribute.</param>
    /// <param name="numbered">The value of <see cref="Numbered"/>.</param>
    private StampedMembers(Func<Type, MemberModel?> marked, IEnumerable<MemberModel> numbered)
    {
        Numbered = [.. numbered.Where(member => !member.IsId)];
        Version = marked(typeof(VersionAttribute));
        Created = Both(typeof(CreatedDateAttribute), typeof(CreatedByAttribute));
        Modified = Both(typeof(LastModifiedDateAttribute), typeof(LastModifiedByAttribute));

        MemberModel[] Both(Type date, Type user) => [.. new[] { marked(date), marked(user) }.OfType<MemberModel>()];
    }

    public MemberModel? Version { get; }

    public MemberModel[] Created { get; }

    public MemberModel[] Modified { get; }

    /// <summary>The <c>[Sequence]</c> members other than the id.</summary>
    public MemberModel[] Numbered { get; }

    /// <summary>Whether it has no version and no audit member.</summary>
    public bool IsEmpty => Version is null && Created.Length == 0 && Modified.Length == 0;

    public IEnumerable<MemberModel> All => Created.Concat(Modified).Concat(Numbered).Concat(Version is null ? [] : [Version]);

    public static StampedMembers Of(DocumentModel document) => new(
        attribute => document.Members.FirstOrDefault(member => Has(member, attribute)),
        document.Members.Where(member => member.Sequence is not null));

    /// <summary>Those of a class and its subtypes, for a write that cannot tell their documents apart.</summary>
    /// <exception cref="InvalidOperationException">One class would miss its stamp, or have another member overwritten.</exception>
    public static StampedMembers OfFamily(DocumentModel document)
    {
        var members = document.Family.Models.SelectMany(model => model.Members).ToList();
        foreach (var attribute in (Type[])[typeof(VersionAttribute), typeof(LastModifiedDateAttribute), typeof(LastModifiedByAttribute)])
        {
            if (members.Find(member => Has(member, attribute)) is { } stamp
                && members.Find(member => Clashes(member, stamp, attribute)) is { } other)
            {
                throw new InvalidOperationException(
                    $"A partial update of {document.Type.Display()} sets one {attribute.AsAttribute()} in all its "
                    + $"subtypes, but {NameOf(stamp)} and {NameOf(other)} disagree on that. "
                    + "Declare it in the base class, or update each subtype on its own.");
            }
        }

        return new(attribute => document.Family.SharedMember(member => Has(member, attribute)), SequenceRules.InFamily(document));

        static string NameOf(MemberModel member) => $"{member.Storage.DeclaringType!.Display()}.{member.Name}";
    }

    private static bool Has(MemberModel member, Type attribute) => member.Attributes.Any(attribute.IsInstanceOfType);

    private static bool Clashes(MemberModel member, MemberModel stamp, Type attribute) => Has(member, attribute)
        ? member.ElementName != stamp.ElementName || member.Type != stamp.Type
        : member.ElementName == stamp.ElementName;
}
