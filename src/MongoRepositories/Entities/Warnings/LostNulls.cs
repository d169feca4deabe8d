using MongoDB.Bson.Serialization.Attributes;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Finds members whose null is left out, and so loads as their initial value.</summary>
internal static class LostNulls
{
    // A collection that comes back empty has lost nothing.
    public static IEnumerable<Warning> In(DocumentModel document) =>
        from member in document.Members
        where member.Attributes.Any(attribute => attribute is BsonIgnoreIfNullAttribute { Value: true })
        where member.Codec.Kind is not (ValueKind.Collection or ValueKind.Dictionary)
        where document.InitialValues.HasValue(member) && !InitialValues.IsNeverNull(member)
        select new Warning(
            WarningKind.UnstoredState,
            $"{member.Storage.DeclaringType!.Display()}.{member.Name} loads as its initial value after it was saved as null, because "
                + "[BsonIgnoreIfNull] leaves the null out. Remove the attribute or the initial value, or make the member not nullable.",
            [.. member.Attributes, .. document.Mapping.Annotations.WithInherited(document.Type)]);
}
