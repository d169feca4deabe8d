using System.Runtime.CompilerServices;

namespace MongoRepositories.Writing;

/// <summary>What writes of several entities share.</summary>
internal static class Batches
{
    /// <summary>The items, enumerated once and checked before anything is done with any of them.</summary>
    public static List<T> Checked<T>(IEnumerable<T> items, [CallerArgumentExpression(nameof(items))] string? parameter = null)
    {
        ArgumentNullException.ThrowIfNull(items, parameter);
        List<T> all = [.. items];
        return all.FindIndex(item => item is null) is >= 0 and var index
            ? throw new ArgumentException($"Item {index} is null, so nothing was done. Leave it out.", parameter)
            : all;
    }

    /// <summary>The same as objects.</summary>
    public static List<object> Of<T>(IEnumerable<T> items, [CallerArgumentExpression(nameof(items))] string? parameter = null) =>
        Checked(items, parameter).ConvertAll<object>(item => item!);

    public static BatchOutcome Outcome(
        WriteState[] states, Func<int, object> itemAt, IEnumerable<(int Index, DuplicateKeyException Error)>? duplicateKeys = null)
    {
        var indexes = Enumerable.Range(0, states.Length).ToLookup(index => states[index]);
        var written = indexes[WriteState.Written];
        return new([.. written], [.. written.Select(itemAt)], [.. indexes[WriteState.NotWritten]], [.. indexes[WriteState.Unknown]])
        {
            DuplicateKeys = (duplicateKeys ?? []).ToDictionary(),
        };
    }
}
