using MongoDB.Bson;

namespace MongoRepositories.Outbox;

/// <summary>A document of <see cref="QueueCollection"/>, as it was read.</summary>
internal sealed class EntityQueue(BsonDocument document)
{
    public EntityKey Entity => new(document["_id"].AsBsonDocument);

    /// <summary>How often it has been told of new events.</summary>
    public BsonValue Signals => document["signals"];

    /// <summary>Sets one claim apart from any other.</summary>
    public BsonValue Owner => document["owner"];

    /// <summary>The event that was tried last, which the members below are about.</summary>
    public Guid? EventId => document.GetValue("event", null)?.AsGuid;

    public string EventType => document["type"].AsString;

    public int Attempts => document["attempts"].ToInt32();

    public string Error => document["error"].AsString;
}
