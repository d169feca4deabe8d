using MongoDB.Bson;

namespace MongoRepositories;

/// <summary>What a bulk write did.</summary>
/// <typeparam name="T">The entity.</typeparam>
/// <param name="Inserted">The inserted entities, with their ids, versions and audit fields.</param>
/// <param name="MatchedCount">The documents that the updates matched.</param>
/// <param name="ModifiedCount">The documents that the updates changed.</param>
/// <param name="DeletedCount">The documents that were deleted.</param>
/// <param name="UpsertedIds">The stored id of each document that an upsert inserted, by the index of its request.</param>
public sealed record BulkResult<T>(
    IReadOnlyList<T> Inserted, long MatchedCount, long ModifiedCount, long DeletedCount, IReadOnlyDictionary<int, BsonValue> UpsertedIds);
