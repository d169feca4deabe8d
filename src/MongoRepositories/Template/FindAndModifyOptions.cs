using MongoDB.Driver;

namespace MongoRepositories;

/// <summary>How <see cref="IMongoTemplate.FindAndModifyAsync"/> chooses its document, and what it returns.</summary>
public sealed record FindAndModifyOptions
{
    /// <summary>Which of several matches is the first.</summary>
    public Sort? Sort { get; init; }

    /// <summary>Whether to insert a document if nothing matches.</summary>
    public bool Upsert { get; init; }

    /// <summary>Whether to return the entity as it was before the update.</summary>
    public bool ReturnOld { get; init; }

    /// <summary>Which items the update's <c>$[name]</c> steps stand for, in property names or stored names.</summary>
    public IReadOnlyList<ArrayFilterDefinition>? ArrayFilters { get; init; }
}
