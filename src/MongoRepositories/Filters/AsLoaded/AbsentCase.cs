using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>One way in which a field is not stored and still loads with a value: its own element is missing, or a parent's is.</summary>
/// <param name="Step">How many steps of the path lead to the missing element.</param>
/// <param name="StandsForNull">Whether a stored null there counts as missing.</param>
/// <param name="Value">The written form of what is loaded, as far down the path as members lead.</param>
/// <param name="IsConstant">False if that is only one of the values that it may have.</param>
internal sealed record AbsentCase(int Step, bool StandsForNull, BsonValue Value, bool IsConstant)
{
    /// <summary>Matches the documents of this case.</summary>
    public BsonDocument Guard { get; init; } = [];

    /// <summary>Whether the case is of only some of the classes that can be there.</summary>
    public bool IsOfSubtypes { get; init; }
}
