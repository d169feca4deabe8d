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
        return new([.. indexes[SaveState.Written]], [.. indexes[SaveState.Written].Select(entityAt)], [.. indexes[SaveState.NotWritten]], [.. indexes[SaveState.Unknown]]);
    }

    /// <summary>Waits for the listeners and handlers, then throws the write's failure, which theirs must not hide.</summary>
    public static async ValueTask FinishAsync(ValueTask announcing, Exception? failure)
    {
        try
        {
            await announcing.ConfigureAwait(false);
        }
        catch (Exception error) when (failure is not null)
        {
            failure.Data["AfterSaveFailure"] = error;
        }

        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    public static OptimisticLockingException Conflict(EntityModel model, object entity, string collection, Exception? cause = null) =>
        ConflictOn(model, model.Id!.Get(entity), collection, cause);

    public static OptimisticLockingException ConflictOn(EntityModel model, object? id, string collection, Exception? cause = null) => new(
        $"{model.Type.Display()} with id {Transcoder.DescribeId(model.StoredId(id))} in collection '{collection}' was changed or deleted "
        + "after this version of it was read. Read it again, and repeat the change.",
        cause)
    {
        Id = id,
    };
}
