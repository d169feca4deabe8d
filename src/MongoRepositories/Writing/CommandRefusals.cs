using MongoDB.Driver;

namespace MongoRepositories.Writing;

/// <summary>Tells a command that the server turned away before its first write from one that failed on the way.</summary>
internal static class CommandRefusals
{
    public static bool WroteNothing(Exception error) =>
        DriverErrors.WroteNothing(error)
        || (error.InnerException is MongoCommandException refusal and not MongoWriteConcernException
            && Enum.IsDefined((CheckedFirst)refusal.Code));

    /// <summary>The states of a bulk write that ended with such a refusal; null after any other error.</summary>
    public static WriteState[]? StatesAfter(DataAccessException error, List<WriteIntent> writes, EntityStore store)
    {
        if (!WroteNothing(error))
        {
            return null;
        }

        // A save mixes inserts and updates. The driver sends a command for each kind, starting with that of the first write.
        var isMixed = writes.Exists(write => write is InsertIntent != writes[0] is InsertIntent);
        var refusedInserts = ((MongoCommandException)error.InnerException!).Command?.Contains("insert");
        bool IsRefused(WriteIntent write) => !isMixed || write is InsertIntent == refusedInserts;

        if (writes.FindAll(IsRefused) is not [_, ..] refused || !WriteCommands.AreOne(refused, store))
        {
            return null;
        }

        return [.. writes.Select(write => IsRefused(write) || IsRefused(writes[0]) ? WriteState.NotWritten : WriteState.Unknown)];
    }

    /// <summary>The errors of what the server checks of a command as a whole, such as its rights and its syntax.</summary>
    private enum CheckedFirst
    {
        BadValue = 2,
        FailedToParse = 9,
        Unauthorized = 13,
        TypeMismatch = 14,
        InvalidOptions = 72,
        InvalidNamespace = 73,
        ApiVersionError = 322,
        ApiStrictError = 323,
    }
}
