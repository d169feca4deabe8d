using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>How a projection is read.</summary>
/// <param name="Codec">Reads it from a document that has been reshaped.</param>
/// <param name="Paths">The stored paths that it needs.</param>
/// <param name="Reshape">Copies its flattened values to where the codec looks; null if there are none.</param>
internal sealed record Projection(Codec Codec, List<string> Paths, Action<BsonValue>? Reshape);
