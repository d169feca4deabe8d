namespace MongoRepositories.Mapping;

/// <summary>What the registration and the attributes of one class say about saving it.</summary>
internal sealed class SaveRules
{
    public SaveRules(DocumentModel document)
    {
        TracksChanges = document.Mapping.Annotations.WithInherited(document.Type).OfType<TrackChangesAttribute>().Any();
        NeedsMerge = TracksChanges || HoldsServerManaged(document, []);
        KeepsUnknown = document.Mapping.KeepsUnknownElements || NeedsMerge;
        ServerManaged = [.. document.Members.Where(IsServerManaged).SelectMany(member => member.StoredNames)];
        Written = [.. document.Members.Where(member => !member.Has<TextScoreAttribute>() && !IsServerManaged(member))];
        IsAlwaysRemembered = TracksChanges || document.ExtraElements is not null || ServerManaged.Length > 0;
        IsCopiedByWith = document.Type.IsValueType || document.Type.GetMethod("<Clone>$") is not null;
    }

    public bool TracksChanges { get; }

    /// <summary>Whether its own attributes rule out a replace.</summary>
    public bool NeedsMerge { get; }

    /// <summary>Whether an entity of this class is merged, unless it has a converter. Embedded objects go by their entity.</summary>
    public bool KeepsUnknown { get; }

    /// <summary>The elements that are written only into a new document.</summary>
    public string[] ServerManaged { get; }

    /// <summary>The members whose elements a merge sets or removes.</summary>
    public MemberModel[] Written { get; }

    /// <summary>Whether <see cref="LoadMemory"/> is shown its objects even if they have no unknown element.</summary>
    public bool IsAlwaysRemembered { get; }

    /// <summary>Whether it is a record or a struct, so that a changed object is usually a copy.</summary>
    public bool IsCopiedByWith { get; }

    public static bool IsServerManaged(MemberModel member) => member.Has<ServerManagedAttribute>();

    /// <summary>The class that a value is an object of, or holds objects of. Null if the value has no members to merge.</summary>
    public static DocumentModel? EmbeddedIn(Codec codec) => codec switch
    {
        IReferenceCodec => null,
        { Kind: Grammar.ValueKind.Document } => codec.Document,
        { Kind: Grammar.ValueKind.Collection or Grammar.ValueKind.Dictionary, Item: { } item } => EmbeddedIn(item),
        _ => null,
    };

    private static bool HoldsServerManaged(DocumentModel document, HashSet<DocumentModel> seen) =>
        seen.Add(document) && document.Members.Any(member => IsServerManaged(member)
            || EmbeddedIn(member.Codec)?.Family.Models.Any(inner => HoldsServerManaged(inner, seen)) == true);
}
