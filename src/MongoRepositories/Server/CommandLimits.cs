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

    // What a server allows beyond the size of a document, for the rest of the command.
    private const int OptionBytes = 16 << 10;

    public static void Check(in Query query, string collection, BsonValue? update = null)
    {
        var size = SizeOf(query.Filter) + SizeOf(update);
        for (var index = 0; index < query.Stages?.Count; index++)
        {
            size += SizeOf(query.Stages[index]);
        }

        var options = SizeOf(query.Sort) + SizeOf(query.Projection);
        if (size > Limits.DocumentBytes || size + options > Limits.DocumentBytes + OptionBytes)
        {
            throw new ArgumentException(
                $"The command for collection '{collection}' is larger than MongoDB's limit of 16 MB, so it was not sent. "
                + "Pass a long list in parts, and keep large content in GridFS.");
        }

        if (BrokenText.IsIn(update))
        {
            throw new MappingException($"The update of collection '{collection}' was not sent: {BrokenText.Cause}.");
        }

        if (BrokenText.IsIn(query.Filter) || BrokenText.IsIn(query.Sort) || BrokenText.IsIn(query.Projection)
            || query.Stages?.Any(BrokenText.IsIn) == true)
        {
            throw BrokenText.InCommand(collection);
        }
    }

    private static long SizeOf(BsonValue? part)
    {
        var size = part is null ? 0 : BsonSize.Of(part, SentDepth);
        return size == BsonSize.TooDeep ? throw NestingLimit.TooDeep("command") : size;
    }
}
