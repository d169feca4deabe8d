using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>
/// A replace that fails, rather than matching nothing, when the version is not the expected one. A bulk write gives only a total of
/// matches, but names each request that failed. The failure is a division by zero, before anything is written.
/// </summary>
internal static class VersionGuard
{
    private const int BadValue = 2, DivideByZeroBeforeMongoDB5 = 16608;

    public static bool IsRefusal(int code) => code is BadValue or DivideByZeroBeforeMongoDB5;

    /// <param name="version">The version member.</param>
    /// <param name="expected">Null for a document that is missing, or was stored before the class had a version.</param>
    /// <param name="replacement">The new document.</param>
    public static UpdateDefinition<BsonDocument> Replace(MemberModel version, BsonValue? expected, BsonDocument replacement)
    {
        var unset = Nullable.GetUnderlyingType(version.Type) is null
            ? version.Codec.ToBsonValue(Activator.CreateInstance(version.Type))
            : BsonNull.Value;
        var stored = new BsonDocument("$ifNull", new BsonArray { "$" + version.ElementName, unset });
        var oneIfExpected = new BsonDocument("$toInt", new BsonDocument("$eq", new BsonArray { stored, expected ?? unset }));
        var trueOrError = new BsonDocument("$divide", new BsonArray { 1, oneIfExpected });

        // DocumentDB puts the id before whatever replaces a document, and would store it twice. So it is set in a stage of its own.
        var body = new BsonDocument(replacement.Where(element => element.Name != ElementNames.Id));
        var choice = new BsonArray { trueOrError, Pipelines.Literal(body), "$$ROOT" };
        return Updates.Definition(new BsonArray
        {
            new BsonDocument("$replaceWith", new BsonDocument("$cond", choice)),
            new BsonDocument("$set", new BsonDocument(ElementNames.Id, Pipelines.Literal(replacement[ElementNames.Id]))),
        });
    }
}
