using MongoDB.Bson;

namespace MongoRepositories.Writing;

internal enum PatchAction
{
    Set,
    Remove,

    /// <summary>Creates an object where there is none, for other fields to be merged into.</summary>
    Merge,

    /// <summary>The same in free-form JSON, where the object also takes the place of a value of another type.</summary>
    MergeOverAnyValue,
}

/// <summary>What a patch does to one element.</summary>
/// <param name="Steps">The element names down to it. A dictionary's key may hold dots.</param>
/// <param name="Action">What is done.</param>
/// <param name="Value">What is set.</param>
internal sealed record PatchField(string[] Steps, PatchAction Action, BsonValue? Value = null)
{
    /// <summary>Why the patch fails if the object to merge into is missing; null if the patch can create it.</summary>
    public InvalidPatchException? IfMissing { get; init; }
}
