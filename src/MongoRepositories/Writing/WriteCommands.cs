using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>How the driver divides a bulk write. When one of its commands fails whole, it does not say what the earlier ones did.</summary>
internal static class WriteCommands
{
    private const int WritesPerCommand = 100_000;

    /// <summary>Whether the writes surely went as one command. It has room for 48 MB, so a third of that is safe to assume.</summary>
    public static bool AreOne(List<WriteIntent> writes, EntityStore store)
    {
        // An encrypting client divides at 2 MB of what it has encrypted, which is not known here.
        var isEncrypted = store.Call.Runner.Database.Client.Settings.AutoEncryptionOptions is not null;
        return writes.Count == 1
            || (!isEncrypted && writes.Count <= WritesPerCommand && writes.DistinctBy(CommandOf).Count() == 1
                && writes.Sum(write => SizeOf(write, store)) <= Limits.DocumentBytes);
    }

    private static string CommandOf(WriteIntent write) => write switch
    {
        InsertIntent => "insert",
        DeleteIntent => "delete",
        _ => "update",
    };

    private static double SizeOf(WriteIntent write, EntityStore store)
    {
        BsonValue? content = (write as InsertIntent)?.Document ?? (write as ReplaceIntent)?.Document ?? (write as UpdateIntent)?.Update;
        var filter = write is TargetedIntent targeted ? store.AsSent(targeted.Target).Filter : null;
        return SizeOf(content) + SizeOf(filter);
    }

    private static double SizeOf(BsonValue? part) => part is null ? 0 : BsonSize.Of(part, Limits.ReadDepth);
}
