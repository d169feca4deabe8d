using MongoDB.Bson;

namespace MongoRepositories.Outbox;

/// <summary>What a document of <see cref="EventCollection"/> says about its event.</summary>
internal sealed record StoredEvent(Guid Id, EntityKey Entity, string Type, BsonValue Data, BsonValue? Tenant, string? Trace)
{
    /// <summary>Whether its writer had a handler for it, so that a process without one must not delete it.</summary>
    public bool NeedsHandler { get; init; }

    public static BsonBinaryData IdOf(Guid id) => new(id, GuidRepresentation.Standard);

    public static StoredEvent From(BsonDocument document) => new(
        document["_id"].AsGuid,
        new(document["entity"].AsBsonDocument),
        document["type"].AsString,
        document["data"],
        document.GetValue("tenant", null),
        document.GetValue("trace", null)?.AsString)
    { NeedsHandler = document.GetValue("needsHandler", false).ToBoolean() };

    public BsonDocument ToDocument(long position) => new()
    {
        { "_id", IdOf(Id) },
        { "entity", Entity.Stored },
        { "position", position },
        { "type", Type },
        { "data", Data },
        { "needsHandler", true, NeedsHandler },
        { "tenant", Tenant, Tenant is not null },
        { "trace", Trace, Trace is not null },
        { "raisedAt", DateTime.UtcNow },
        { "new", true },
    };
}
