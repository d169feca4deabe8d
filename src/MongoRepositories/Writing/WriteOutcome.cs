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

    /// <summary>The indexes of the writes that met a duplicate key.</summary>
    public IEnumerable<int> Duplicates =>
        Refusals.Where(refusal => refusal.Category == ServerErrorCategory.DuplicateKey).Select(refusal => refusal.Index);

    /// <summary>The indexes of the writes that the server refused, and so has not made.</summary>
    public IEnumerable<int> Refused => Refusals.Select(refusal => refusal.Index).Where(index => States[index] == WriteState.NotWritten);

    private IReadOnlyList<BulkWriteError> Refusals { get; init; } = [];

    private Func<BulkWriteError, DataAccessException>? Explain { get; init; }

    public static WriteOutcome Of(List<WriteIntent> writes, BulkWriteResult result) => new(All(writes, WriteState.Written), result, null);

    public static WriteOutcome Of(List<WriteIntent> writes, DataAccessException error, bool isOrdered, EntityStore store)
    {
        // A transaction that has failed sends nothing more, and quotes the error of an earlier write.
        if (store.Call.Transaction?.Failure is { } earlier && earlier != error && earlier.InnerException == error.InnerException)
        {
            return new(All(writes, WriteState.NotWritten), null, error);
        }

        if (error.InnerException is not MongoBulkWriteException<BsonDocument> { WriteErrors.Count: > 0 } bulk)
        {
            var isOneDocument = writes is [not TargetedIntent { IsMany: true }];
            return new(CommandRefusals.StatesAfter(error, writes, store) ?? All(writes, StateAfter(error, isOneDocument)), null, error);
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

        return new(states, bulk.Result, Explain(first)) { Refusals = bulk.WriteErrors, Explain = Explain };

        DataAccessException Explain(BulkWriteError refusal)
        {
            if (Versions.FailedCheck(writes[refusal.Index], refusal) is { } check)
            {
                return Versions.Conflict(check, store, bulk);
            }

            return DuplicateKeys.IsCode(refusal.Code)
                ? store.Call.Runner.Duplicates.Explain(bulk, store.WriteOperation, refusal.Code, refusal.Message)
                : DriverErrors.Translate(bulk, refusal.Code, store.WriteOperation, store.Call.Transaction is not null);
        }
    }

    /// <summary>The state of a write after an error that is not about one of its items. A write of many can fail half way.</summary>
    public static WriteState StateAfter(Exception error, bool isOneDocument) =>
        isOneDocument && error is not (DataAccessResourceException or { InnerException: MongoBulkWriteException { WriteErrors.Count: 0 } })
            ? WriteState.NotWritten
            : WriteState.Unknown;

    /// <summary>The first failure but for those of some writes, which have been repeated with success.</summary>
    public DataAccessException? FailureWithout(HashSet<int> repeated)
    {
        if (Refusals.Where(refusal => !repeated.Contains(refusal.Index)).MinBy(refusal => refusal.Index) is { } first)
        {
            return Explain!(first);
        }

        return Failure?.InnerException is MongoBulkWriteException { WriteConcernError: { } unconfirmed } bulk
            ? new DataAccessResourceException("Too few servers confirmed the write, so it may or may not last.", bulk)
            { ServerCode = unconfirmed.Code, IsTransient = DriverErrors.LeavesInDoubt(unconfirmed.Code) }
            : null;
    }

    /// <summary>The error of each write that met a duplicate key which stands for no conflict of versions.</summary>
    public IEnumerable<(int Index, DuplicateKeyException Error)> DuplicateKeyErrors()
    {
        foreach (var refusal in Refusals.Where(refusal => DuplicateKeys.IsCode(refusal.Code)))
        {
            if (Explain!(refusal) is DuplicateKeyException error)
            {
                yield return (refusal.Index, error);
            }
        }
    }

    /// <summary>Tells the saves that were sent which of them met a duplicate key this time.</summary>
    public void NoteDuplicateKeys(List<PendingSave> sent)
    {
        if (Failure is null)
        {
            return;
        }

        sent.ForEach(save => save.DuplicateKey = null);
        foreach (var (index, error) in DuplicateKeyErrors())
        {
            sent[index].DuplicateKey = error;
        }
    }

    public void ThrowIfFailed()
    {
        if (Failure is not null)
        {
            ExceptionDispatchInfo.Throw(Failure);
        }
    }

    private static WriteState[] All(List<WriteIntent> writes, WriteState state) => [.. Enumerable.Repeat(state, writes.Count)];
}
