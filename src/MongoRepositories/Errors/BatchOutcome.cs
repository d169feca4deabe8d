using System.Collections.ObjectModel;

namespace MongoRepositories;

/// <summary>What became of the items of a batch that failed. Indexes count from 0, in the order that the items were passed.</summary>
public sealed class BatchOutcome
{
    internal BatchOutcome(IReadOnlyList<int> written, IReadOnlyList<object> entities, IReadOnlyList<int> failed, IReadOnlyList<int> unknown)
    {
        WrittenIndexes = written;
        WrittenEntities = entities;
        FailedIndexes = failed;
        UnknownIndexes = unknown;
    }

    /// <summary>The items that were written. In a transaction, they last only if it commits.</summary>
    public IReadOnlyList<int> WrittenIndexes { get; }

    /// <summary>The items of <see cref="WrittenIndexes"/> with their ids and versions: for immutable entities, the copies.</summary>
    public IReadOnlyList<object> WrittenEntities { get; }

    /// <summary>The items that were not written.</summary>
    public IReadOnlyList<int> FailedIndexes { get; }

    /// <summary>The items that were sent but got no answer. Read them to learn whether they were written.</summary>
    public IReadOnlyList<int> UnknownIndexes { get; }

    /// <summary>The error of each item that met a duplicate key, by the item's index.</summary>
    public IReadOnlyDictionary<int, DuplicateKeyException> DuplicateKeys { get; internal init; } =
        ReadOnlyDictionary<int, DuplicateKeyException>.Empty;
}
