using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>One index that a class declares.</summary>
/// <param name="Specification">As the <c>createIndexes</c> command takes it.</param>
/// <param name="Attributes">Those of its member and its class, where an <see cref="AcceptWarningAttribute"/> may be.</param>
internal sealed record DeclaredIndex(BsonDocument Specification, IReadOnlyList<Attribute> Attributes)
{
    /// <summary>The members that it is on, if it is declared both <c>Unique</c> and <c>Sparse</c>.</summary>
    public IReadOnlyList<MemberModel> OptionalMembers { get; init; } = [];

    /// <summary>What else counts as this index, best first: forms for servers that refuse it, and those of earlier releases.</summary>
    public IReadOnlyList<IndexForm> Substitutes { get; init; } = [];

    public IEnumerable<IndexForm> Forms => Substitutes.Prepend(new(Specification));
}

/// <summary>A specification that counts as a declared index.</summary>
/// <param name="Specification">As the <c>createIndexes</c> command takes it.</param>
/// <param name="Shortfall">What it does worse than the declared index, and the cure, as the end of a warning.</param>
internal sealed record IndexForm(BsonDocument Specification, string? Shortfall = null);
