using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

/// <summary>What a report says of each cause. Nothing here may quote a stored value.</summary>
internal static class Advice
{
    public const string Rewritten = "NormalizeAsync rewrites it in each document that loads.";

    public const string MixedIds = "An id of type object or BsonValue reads ids of every type.";

    public const string WouldLose = "The written form would lose digits, an offset or another part of it, so NormalizeAsync leaves it. "
        + "Save does lose that. Give the member a type or a [BsonRepresentation] that holds the whole value.";

    public const string Converted = "Its converter or serializer may drop a part of it, so NormalizeAsync leaves it. "
        + "Save rewrites it. If that is right, load and save these documents.";

    public const string Unwritable = "It loads, but cannot be saved again. Correct the document, or change the member's type.";

    public const string Id = "MongoDB cannot change an id, so NormalizeAsync leaves it. "
        + "Give the id a type that writes this form, or copy the document to the new id and delete the old one.";

    public const string ShardKey = "A change could move the document to another shard, so NormalizeAsync leaves it. "
        + "Give the member a type that writes this form, or update each document by itself.";

    public const string Pointer = "It may have to equal an id that is stored in this form, so NormalizeAsync leaves it. Save rewrites it.";

    public const string Marker = "This is not the type marker that the class writes, so Save may replace or drop it. "
        + "NormalizeAsync leaves it. If it is still needed, use [TypeAlias] or add a [BsonExtraElements] member.";

    public const string Unknown = "No member reads it, and Save drops it unless you choose KeepUnknownElements(). "
        + "To read it, add a member.";

    public const string Superseded = "It is a former name beside a newer one, so it is not read. NormalizeAsync leaves it. "
        + "Remove it with $unset if its value is not needed.";

    public const string MissingValue = "It loads as the member's default or initial value, which is not stored. "
        + "Store a value with UpdateMultiAsync, or make the member nullable and give it no initial value. "
        + "If the value is constant, MatchAsLoaded() lets conditions find it, though sorts still go by what is stored.";

    public const string MissingObject = "It loads as null, though the member is not nullable. "
        + "Make the member nullable, or store a value with UpdateMultiAsync.";

    public const string Malformed = "It has two elements of one name, text that is not UTF-8, or too many levels, so its elements "
        + "were not checked. NormalizeAsync leaves it. Correct the document.";

    public const string Overflow = "These are at more paths than a report lists. Cure the other findings, and check again. "
        + "If the names of the elements are data, map their parent as a dictionary.";

    public static string FormerName(MemberModel member) => $"It is a former name of '{member.ElementName}'.";

    public static string Dangling(DocumentModel target, string collection) =>
        $"Collection '{collection}' has no such {target.Type.Display()}, or a query filter hides it. "
        + "It loads as null or is left out of its list, and Save then drops it. Restore that document, or remove the reference.";

    public static string OtherCollection(DocumentModel target, string chosen) =>
        $"It refers to another collection than '{chosen}', which UseCollectionName has chosen for {target.Type.Display()}. "
        + "Correct the DBRef, or map the member as a MongoDBRef.";

    // What user code or the driver says may quote a value.
    public static string Unreadable(Exception error) => error is ValueException
        ? $"{char.ToUpperInvariant(error.Message[0])}{error.Message[1..]}."
        : $"A constructor, accessor, converter or serializer threw {error.GetType().Name}. Load one of the documents to see why.";
}
