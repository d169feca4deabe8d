using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Store;

/// <summary>One write that a call asks for. It passes through the write steps, and then goes to the store.</summary>
internal abstract record WriteIntent;

internal sealed record InsertIntent(BsonDocument Document) : WriteIntent;

/// <summary>A write of the first match of a query or, with <see cref="IsMany"/>, of them all.</summary>
internal abstract record TargetedIntent(Query Target) : WriteIntent
{
    /// <summary>Whether it has been through the steps.</summary>
    public bool IsPrepared { get; init; }

    public bool IsMany { get; init; }

    public bool IsUpsert { get; init; }

    public VersionCheck? Version { get; init; }

    /// <summary>The stored values of the shard key, if the entity has one and they are known.</summary>
    public BsonDocument? ShardKey { get; init; }
}

internal sealed record ReplaceIntent(Query Target, BsonDocument Document) : TargetedIntent(Target);

/// <param name="Target">The documents.</param>
/// <param name="Update">A document of operators, or an array of stages.</param>
internal sealed record UpdateIntent(Query Target, BsonValue Update) : TargetedIntent(Target)
{
    public IEnumerable<ArrayFilterDefinition>? ArrayFilters { get; init; }

    /// <summary>Whether it saves an entity, and so is stamped and in stored form already.</summary>
    public bool IsSave { get; init; }

    /// <summary>Whether it changes nothing, and is only there to stop the writes after it. The log does not show it.</summary>
    public bool IsGuard { get; init; }

    /// <summary>Whether it has a <c>$</c>, which a condition that is added to its target must not move.</summary>
    public bool IsPositional { get; init; }
}

internal sealed record DeleteIntent(Query Target) : TargetedIntent(Target)
{
    /// <summary>The update that is sent in its place, for a soft delete.</summary>
    public BsonValue? Marking { get; init; }

    public UpdateIntent AsUpdate() => new(Target, Marking!) { IsMany = IsMany, IsPrepared = IsPrepared };
}

/// <summary>The version that a write expects its document to have.</summary>
/// <param name="Entity">The class of the document.</param>
/// <param name="Id">Its id, for the error.</param>
/// <param name="Member">The version member.</param>
/// <param name="Expected">Null for a document that is missing, or was stored before the class had a version.</param>
internal sealed record VersionCheck(EntityModel Entity, object? Id, Mapping.MemberModel Member, BsonValue? Expected)
{
    /// <summary>Whether another version must fail the write, as merely not matching would go unnoticed in a batch, or insert.</summary>
    public bool FailsWrite { get; init; }
}
