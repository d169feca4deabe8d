using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.ChangeStreams;

/// <summary>The options of a collection that a watch depends on.</summary>
/// <param name="HasImages">Whether the server keeps each document's state before and after a change.</param>
/// <param name="Collation">Its default, which a find inherits and a change stream does not.</param>
internal sealed record WatchedCollection(bool HasImages, Collation? Collation)
{
    public static WatchedCollection Plain { get; } = new(HasImages: false, Collation: null);

    public static async ValueTask<WatchedCollection> OfAsync(EntityStore store)
    {
        var listing = new BsonDocument { { "listCollections", 1 }, { "filter", new BsonDocument("name", store.CollectionName) } };
        try
        {
            var reply = await store.RunForWatchAsync(listing).ConfigureAwait(false);
            return reply["cursor"]["firstBatch"] is BsonArray and [var found] ? Of(found["options"].AsBsonDocument) : Plain;
        }
        catch (DataAccessException error) when (error.ServerCode == ServerCodes.Unauthorized)
        {
            // A role for one collection may watch it without being allowed to list it.
            return Plain;
        }
    }

    private static WatchedCollection Of(BsonDocument options) => new(
        options.GetValue("changeStreamPreAndPostImages", null) is BsonDocument images && images["enabled"].ToBoolean(),
        options.GetValue("collation", null) is BsonDocument collation ? CollationOf(collation) : null);

    // The driver refuses the version that the server adds.
    private static Collation CollationOf(BsonDocument listed) =>
        Collation.FromBsonDocument(new(listed.Where(option => option.Name != "version")));
}
