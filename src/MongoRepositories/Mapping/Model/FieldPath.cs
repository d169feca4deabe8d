using MongoRepositories.Errors;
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

    /// <summary>Resolves a caller's property path, in any letter case. Nothing is cached, as callers can send any number of them.</summary>
    public static FieldPath Parse(DocumentModel document, string properties)
    {
        var path = Root(document);
        var steps = properties.Split('.', Limits.WriteDepth + 1);
        foreach (var step in steps)
        {
            path = (steps.Length > Limits.WriteDepth ? null : path.Then(step)) ?? throw new UnknownPropertyException(
                $"{document.Type.Display()} has no stored property {Wording.Quote(properties)}.{path.Advice(step)}", properties);
        }

        return path;
    }

    /// <summary>A member of the document here. After a reference, that can only be the id.</summary>
    public FieldPath Then(MemberModel member) => Codec.Leaf is IReferenceCodec
        ? Pointer
        : new(Join(member.ElementName), member.Codec, member, CrossesArray || Codec.Kind == ValueKind.Collection);

    /// <summary>A property, a dictionary key or an index; null if the value here has no such part.</summary>
    public FieldPath? Then(string step)
    {
        var isCollection = Codec.Kind == ValueKind.Collection;
        if (isCollection && step.Length is > 0 and < 10 && step.All(char.IsAsciiDigit))
        {
            return this with { Stored = Join(step), Codec = Codec.Item! };
        }

        if (Codec.Leaf.Document is { } document)
        {
            return Find(document, step) is { } member && (member.IsId || Codec.Leaf is not IReferenceCodec) ? Then(member) : null;
        }

        return !StoredNames.IsPathStep(step) ? null : Codec.Leaf.Kind switch
        {
            ValueKind.Dictionary => new(Join(step), Codec.Leaf.Item!, Member, CrossesArray || isCollection),
            ValueKind.Any => this with { Stored = Join(step) },
            _ => null,
        };
    }

    /// <summary>What to try in place of a step that is not here, as sentences that each start with a space.</summary>
    public string Advice(string step) => Codec.Leaf is IReferenceCodec
        ? $" {Member?.Name} is a reference, and only its id is stored in this document."
        : Spelling.DidYouMean(step.Length > 100
            ? null
            : Spelling.Closest(step, Codec.Leaf.Document?.QueryableMembers.Select(member => member.Name) ?? []));

    public string Join(string element) => Stored.Length == 0 ? element : $"{Stored}.{element}";

    private static MemberModel? Find(DocumentModel document, string name)
    {
        return document.Member(name) ?? document.QueryableMembers.FirstOrDefault(IsNamed) ?? document.Family.SharedMember(IsNamed);

        bool IsNamed(MemberModel member) => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase);
    }
}
