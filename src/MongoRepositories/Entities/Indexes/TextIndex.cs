using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>The one text index of a collection.</summary>
internal static class TextIndex
{
    // By default the server takes any element named "language" for the language, and refuses a document whose value is none.
    // Other programs and extra elements can store one that no class shows, so the index names an element that nobody uses.
    private const string ServersOverride = "language", UnusedOverride = "_language";

    public static DeclaredIndex Of(DocumentModel root, BsonDocument weights, IReadOnlyList<Attribute> attributes)
    {
        var holder = root.Family.SharedMember(member => member.Has<LanguageAttribute>());
        var index = new DeclaredIndex(Specification(holder?.ElementName ?? UnusedOverride), attributes);
        var hasOtherLanguage = ModelGraph.DocumentsIn(root.Codec, codec => codec.Document?.Family.Models ?? [])
            .Any(model => model.Members.Any(member => member.ElementName == ServersOverride));
        return holder is null && !hasOtherLanguage ? index with { Substitutes = [new(Specification(ServersOverride))] } : index;

        BsonDocument Specification(string languageOverride) => new()
        {
            { "key", new BsonDocument(weights.Names.Select(name => new BsonElement(name, "text"))) },
            { "name", "text" },
            { "weights", weights },
            { "default_language", attributes.OfType<LanguageAttribute>().FirstOrDefault()?.Name ?? "english" },
            { "language_override", languageOverride },
        };
    }
}
