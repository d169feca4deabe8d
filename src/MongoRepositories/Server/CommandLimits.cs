using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Server;

/// <summary>
/// Refuses a command that no server would take. The driver sends a read of any size, and a server answers one that is far too
/// large by closing the connection, which would look like an outage.
/// </summary>
internal static class CommandLimits
{
    // Room for the operators and stages that a caller's filter or update is put in.
    private const int SentDepth = Limits.QueryDepth + 6;

    public static void Check(in Query query, string collection)
    {
        var size = SizeOf(query.Filter);
        for (var index = 0; index < query.Stages?.Count; index++)
        {
            size += SizeOf(query.Stages[index]);
        }

        CheckSize(size, collection);
    }

    public static void Check(BsonDocument filter, BsonValue? update, string collection) =>
        CheckSize(SizeOf(filter) + (update is null ? 0 : SizeOf(update)), collection);

    private static long SizeOf(BsonValue part) =>
        BsonSize.Of(part, SentDepth) is not BsonSize.TooDeep and var size ? size : throw NestingLimit.TooDeep("command");

    private static void CheckSize(long size, string collection)
    {
        if (size > Limits.DocumentBytes)
        {
            throw new ArgumentException(
                $"The command for collection '{collection}' is larger than MongoDB's limit of 16 MB, so it was not sent. "
                + "Pass a long list in parts, and keep large content in GridFS.");
        }
    }
}
