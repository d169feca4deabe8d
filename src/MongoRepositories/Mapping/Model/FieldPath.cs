using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>Where a value is in a document, and how it is stored there.</summary>
/// <param name="Stored">The dotted element names.</param>
/// <param name="Codec">The codec of the value.</param>
/// <param name="Member">The last member on the way.</param>
/// <param name="CrossesArray">Whether it goes through the items of a collection, so that one document can have many values.</param>
internal sealed record FieldPath(string Stored, Codec Codec, MemberModel? Member = null, bool CrossesArray = false)
{
    /// <summary>The id that a reference at this path stores; this path if it is no reference.</summary>
    public FieldPath Pointer => Codec.Leaf is IReferenceCodec { Target.Id: { } id } reference
        ? new(reference.IsDbRef ? Stored + ".$id" : Stored, id.Codec, Member, CrossesArray || Codec.Kind == ValueKind.Collection)
        : this;

    public static FieldPath Root(DocumentModel document) => new("", document.Codec);

    public static FieldPath Of(DocumentModel document, IEnumerable<IPropertyView> members) =>
        members.Cast<MemberModel>().Aggregate(Root(document), (path, member) => path.Then(member));

    /// <summary>A member of the document here. After a reference, that can only be the id.</summary>
    public FieldPath Then(MemberModel member) => Codec.Leaf is IReferenceCodec
        ? Pointer
        : new(
            Codec.Leaf.Wrapper is null ? Join(member.ElementName) : Stored,
            member.Codec,
            member,
            CrossesArray || Codec.Kind == ValueKind.Collection);

    /// <summary>What to try in place of a step that is not here, as sentences that each start with a space.</summary>
    public string Advice(string step) => Codec.Leaf is IReferenceCodec
        ? $" {Member?.Name} is a reference, and only its id is stored in this document."
        : Spelling.DidYouMean(step.Length > 100
            ? null
            : Spelling.Closest(step, Codec.Leaf.Document?.QueryableMembers.Select(member => member.Name) ?? []))
            + Codec.Leaf.Document?.ConverterAdvice;

    public string Join(string element) => Stored.Length == 0 ? element : $"{Stored}.{element}";
}
