using MongoDB.Bson;

namespace MongoRepositories.Queries;

/// <summary>A filter with holes for a method's arguments.</summary>
internal abstract class Condition
{
    public abstract ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments);

    /// <summary>Whether <c>[SkipIfNull]</c> leaves all of it out of this call.</summary>
    public virtual bool IsSkipped(object?[] arguments) => false;
}
