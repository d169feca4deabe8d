using MongoDB.Bson;

namespace MongoRepositories.Store;

/// <summary>The documents of one entity that one call may see.</summary>
internal sealed class Restriction
{
    /// <param name="typeFilter">Keeps a subclass to its own documents.</param>
    /// <param name="queryFilters">All the query filters that apply.</param>
    public Restriction(BsonDocument? typeFilter, BsonDocument queryFilters)
    {
        HasQueryFilters = queryFilters.ElementCount > 0;
        (var exact, Patterns) = ExactTextRule.Split(queryFilters);
        Filter = typeFilter is null ? exact : BsonFilter.And(typeFilter, exact);
    }

    public bool HasQueryFilters { get; }

    /// <summary>The conditions that choose an index, a shard, and the first values of an upsert's document.</summary>
    public BsonDocument Filter { get; }

    /// <summary>What keeps the equalities of the query filters exact. Any collection may have a default collation.</summary>
    public BsonDocument? Patterns { get; }

    /// <summary>Whether it only asks for values, so that the simple collation would do what the patterns do, and nothing else.</summary>
    public bool HasOnlyEqualities => BsonFilter.Conjuncts(Filter).All(condition => ExactTextRule.EqualityOf(condition) is not null);

    public BsonDocument Whole => BsonFilter.And(Filter, Patterns);
}
