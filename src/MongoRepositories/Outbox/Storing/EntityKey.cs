using MongoDB.Bson;

namespace MongoRepositories.Outbox;

/// <summary>Names the entity whose events keep their order. The database is left out where it is the outbox's own.</summary>
internal readonly record struct EntityKey(BsonDocument Stored)
{
    public string? Database => Stored.GetValue("database", null)?.AsString;

    public string Collection => Stored["collection"].AsString;

    public BsonValue Id => Stored["id"];

    public static EntityKey Of(string? database, string collection, BsonValue id) =>
        new(new() { { "database", database, database is not null }, { "collection", collection }, { "id", id } });
}
