using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>What writes of several entities share.</summary>
internal static class Batches
{
    /// <summary>The items, enumerated once and checked before anything is done with any of them.</summary>
    public static List<object> Of<T>(IEnumerable<T> items, [CallerArgumentExpression(nameof(items))] string? parameter = null)
    {
        ArgumentNullException.ThrowIfNull(items, parameter);
        List<object> all = [.. items.Cast<object>()];
        return all.FindIndex(item => item is null) is >= 0 and var index
            ? throw new ArgumentException($"Item {index} is null, so nothing was done. Leave it out.", parameter)
            : all;
    }

    public static BatchOutcome Outcome(int count, Func<int, SaveState> stateOf, Func<int, object> entityAt)
    {
        var indexes = Enumerable.Range(0, count).ToLookup(stateOf);
        var written = indexes[SaveState.Written];
        return new([.. written], [.. written.Select(entityAt)], [.. indexes[SaveState.NotWritten]], [.. indexes[SaveState.Unknown]]);
    }

    /// <summary>
    /// Announces everything that was written, whatever else failed, and then throws the first failure: the write's, if it had one.
    /// </summary>
    public static async ValueTask FinishAsync<T>(IEnumerable<T> written, Func<T, ValueTask> announce, Exception? failure)
    {
        List<Exception>? further = null;
        foreach (var item in written)
        {
            try
            {
                await announce(item).ConfigureAwait(false);
            }
            catch (Exception error)
            {
                if ((failure ??= error) != error)
                {
                    (further ??= []).Add(error);
                }
            }
        }

        if (further is not null)
        {
            failure!.Data["FurtherFailures"] = new AggregateException(further);
        }

        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    public static OptimisticLockingException Conflict(EntityModel model, object entity, string collection, Exception? cause = null) =>
        ConflictOn(model, model.Id!.Get(entity), collection, cause);

    public static OptimisticLockingException ConflictOn(EntityModel model, object? id, string collection, Exception? cause = null)
    {
        var message = $"{model.Type.Display()} with id {Transcoder.DescribeId(model.StoredId(id))} in collection '{collection}' "
            + "was changed or deleted after this version of it was read. Read it again, and repeat the change.";
        return new(message, cause) { Id = id };
    }
}
