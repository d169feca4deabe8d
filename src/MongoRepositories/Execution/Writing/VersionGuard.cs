using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>
/// A replace that fails, rather than matching nothing, when the version is not the expected one. A bulk write gives only a total of
/// matches, but names each request that failed. The failure is made by asking for an array as the id, which no server stores.
/// </summary>
internal static class VersionGuard
{
    private const int InvalidIdField = 53, NotSingleValueField = 54, ImmutableField = 66;

    public static bool IsRefusal(int code) => code is InvalidIdField or NotSingleValueField or ImmutableField;

    /// <param name="version">The version member.</param>
    /// <param name="expected">Null for a document that is missing, or was stored before the class had a version.</param>
    /// <param name="replacement">The new document.</param>
    public static UpdateDefinition<BsonDocument> Replace(MemberModel version, BsonValue? expected, BsonDocument replacement)
    {
        var unset = Nullable.GetUnderlyingType(version.Type) is null ? version.Codec.ToBsonValue(Activator.CreateInstance(version.Type)) : BsonNull.Value;
        var stored = new BsonDocument("$ifNull", new BsonArray { "$" + version.ElementName, unset });
        var choice = new BsonArray
        {
            new BsonDocument("$eq", new BsonArray { stored, expected ?? unset }),
            Pipelines.Literal(replacement),
            Pipelines.Literal(new BsonDocument(ElementNames.Id, new BsonArray())),
        };
        return Updates.Definition(new BsonArray { new BsonDocument("$replaceWith", new BsonDocument("$cond", choice)) });
    }
}
