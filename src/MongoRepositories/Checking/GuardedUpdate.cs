using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

/// <summary>Makes the update that changes some top-level elements of a document, but only while they are as they were read.</summary>
internal static class GuardedUpdate
{
    // Under a collection's own collation, text that someone has just changed could pass for the text that was read.
    private static readonly QueryOptions ExactText = new() { Collation = Collation.Simple };

    /// <summary>Null if the old and the new values are too large or too deep for one command.</summary>
    public static UpdateIntent? Of(BsonDocument stored, BsonDocument normalized, EntityStore store)
    {
        // Equals would not do: inside a document, it takes numbers of two types for the same.
        var set = new BsonDocument(normalized.Where(element => !ReferenceEquals(element.Value, stored.GetValue(element.Name, null))));
        var unset = new BsonDocument(stored.Names.Except(normalized.Names).Select(name => new BsonElement(name, "")));
        var update = new BsonDocument { { "$set", set }, { "$unset", unset, unset.ElementCount > 0 } };

        // The marker says which class, and so which form, the elements have.
        var family = store.Entity.Document.Family;
        var markers = family.HasSubtypes ? family.Models.Select(model => model.Marker.Element) : [];
        var guards = new BsonArray(set.Names.Union(unset.Names).Union(markers).Select(name => IsUnchanged(name, stored)));
        var filter = Conditions.Id(stored[ElementNames.Id]).Add("$expr", new BsonDocument("$and", guards));
        var intent = new UpdateIntent(Query.Exactly(filter) with { Options = ExactText }, update)
        {
            ShardKey = ShardKeys.In(stored, store.Entity),
        };

        // The entity stays the same, so the steps that stamp it and raise its version are passed by. The store still restricts.
        var write = (UpdateIntent)ShardKeys.Apply(intent) with { IsPrepared = true };
        var sent = store.AsSent(write.Target).Filter;
        try
        {
            CommandLimits.Check(new Query(sent), store.CollectionName, update);
            return write;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    private static BsonDocument IsUnchanged(string name, BsonDocument stored) => stored.TryGetValue(name, out var value)
        ? Pipelines.Call("$eq", "$" + name, Pipelines.Literal(value))
        : Pipelines.Call("$eq", new BsonDocument("$type", "$" + name), "missing");
}
