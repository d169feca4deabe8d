using MongoDB.Driver;
using static MongoRepositories.Server.Diagnosis;
using static MongoRepositories.Server.ServerCodes;

namespace MongoRepositories.Server;

/// <summary>Explains why a server that is there, or the driver, would not run a command.</summary>
internal static class Refusals
{
    public static Diagnosis Explain(Exception error, int? code, bool inTransaction) => code switch
    {
        WriteConflict => Transient("another transaction changed the same document. Try again"),
        TemporarilyUnavailable => Transient("the server's cache is under pressure. Try again after a pause"),
        LockTimeout or LockBusy or ConflictingOperationInProgress or DatabaseDropPending
            or BackgroundOperationInProgressForDatabase or BackgroundOperationInProgressForNamespace =>
            Transient("another operation on the server is in its way. Try again after a pause"),
        QueryPlanKilled => Transient("its collection or its index was dropped or renamed while it ran. Try again"),
        ReadConcernMajorityNotAvailableYet or SnapshotTooOld or SnapshotUnavailable =>
            Transient("the server does not have the snapshot that its read concern asks for. Try again"),
        StaleShardVersion or StaleEpoch or StaleDbVersion or StaleChunkHistory or StaleConfig =>
            Transient("its data is being moved between shards. Try again"),
        IllegalOperation when inTransaction =>
            Lasting("the server refused it in a transaction. A standalone server has none: run it as a replica set"),
        IndexNotFound or NoQueryExecutionPlans => Lasting(
            "an index that it needs is missing. For a text or Near query, declare [TextIndexed] or [GeoSpatialIndexed]; "
            + "else check the index's name"),
        NamespaceNotFound => Lasting("the collection does not exist. For a Near query, create its indexes first"),
        NamespaceExists => Lasting("the collection exists already"),
        ShardKeyNotFound => Lasting(
            "the collection is sharded, and this write does not name one shard. "
            + "Mark the members of the shard key [ShardKey]; a filter of your own must give each of them a value"),
        IndexOptionsConflict or IndexKeySpecsConflict =>
            Lasting("an index with that name or those keys exists with other options. Drop it first"),
        OperationNotSupportedInTransaction => Lasting("MongoDB does not allow it in a transaction. Do it before or after"),
        QueryExceededMemoryLimitNoDiskUseAllowed =>
            Lasting("the server ran out of memory for a sort or a group. Add an index, or set AllowDiskUse in [QueryOptions]"),
        Unauthorized => Lasting("the user may not do that. Grant the role that it needs"),
        DocumentValidationFailure => Lasting("a document does not pass the collection's validator. The inner exception has the details"),
        null when error is not MongoServerException => Lasting("the driver could not send it. The inner exception says why"),
        _ => Lasting($"the server answered with error {code}. The inner exception has its message"),
    };
}
