using System.Runtime.ExceptionServices;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Writing;

internal enum WriteState : byte { NotWritten, Written, Unknown }

/// <summary>What became of writes that were sent together.</summary>
/// <param name="States">Of each write. One that matched nothing counts as written.</param>
/// <param name="Result">The server's totals, if it gave any.</param>
/// <param name="Failure">That of the first write that failed, or of them all.</param>
internal sealed record WriteOutcome(WriteState[] States, BulkWriteResult? Result, DataAccessException? Failure)
{
    /// <summary>Whether an insert, a replace or an update of one document matched nothing. The server does not say which.</summary>
    public bool HasMisses =>
        Result is { } totals && totals.InsertedCount + totals.MatchedCount + totals.Upserts.Count < States.Count(WriteState.Written);

    public static WriteOutcome Of(List<WriteIntent> writes, BulkWriteResult result) => new(All(writes, WriteState.Written), result, null);

    public static WriteOutcome Of(List<WriteIntent> writes, DataAccessException error, bool isOrdered, EntityStore store)
    {
        if (error.InnerException is not MongoBulkWriteException<BsonDocument> { WriteErrors.Count: > 0 } bulk)
        {
            if (DriverErrors.WroteNothing(error) && WriteCommands.AreOne(writes, store))
            {
                return new(All(writes, WriteState.NotWritten), null, error);
            }

            var isOneDocument = writes is [not TargetedIntent { IsMany: true }];
            return new(All(writes, StateAfter(error, isOneDocument)), null, error);
        }

        var first = bulk.WriteErrors.MinBy(refusal => refusal.Index)!;
        var states = All(writes, bulk.WriteConcernError is null ? WriteState.Written : WriteState.Unknown);
        if (isOrdered)
        {
            Array.Fill(states, WriteState.NotWritten, first.Index, states.Length - first.Index);
        }

        foreach (var refusal in bulk.WriteErrors)
        {
            var mayHaveWritten = writes[refusal.Index] is TargetedIntent { IsMany: true } || DriverErrors.LeavesInDoubt(refusal.Code);
            states[refusal.Index] = mayHaveWritten ? WriteState.Unknown : WriteState.NotWritten;
        }

        var failure = Versions.FailedCheck(writes[first.Index], first.Code) is { } check
            ? Versions.Conflict(check, store, bulk)
            : DriverErrors.Translate(bulk, first.Code, new("write", store.CollectionName), store.Call.Transaction is not null);
        return new(states, bulk.Result, failure);
    }

    /// <summary>The state of a write after an error that is not about one of its items. A write of many can fail half way.</summary>
    public static WriteState StateAfter(Exception error, bool isOneDocument) =>
        isOneDocument && error is not (DataAccessResourceException or { InnerException: MongoBulkWriteException { WriteErrors.Count: 0 } })
            ? WriteState.NotWritten
            : WriteState.Unknown;

    public void ThrowIfFailed()
    {
        if (Failure is not null)
        {
            ExceptionDispatchInfo.Throw(Failure);
        }
    }

    private static WriteState[] All(List<WriteIntent> writes, WriteState state) => [.. Enumerable.Repeat(state, writes.Count)];
}
