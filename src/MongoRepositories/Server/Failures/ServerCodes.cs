namespace MongoRepositories.Server;

/// <summary>The server's error codes that the library tells apart, under the server's names.</summary>
internal static class ServerCodes
{
    public const int Unauthorized = 13, IllegalOperation = 20, DocumentValidationFailure = 121;

    public const int NamespaceNotFound = 26, NamespaceExists = 48, ShardKeyNotFound = 61, OperationNotSupportedInTransaction = 263;

    public const int IndexNotFound = 27, IndexOptionsConflict = 85, IndexKeySpecsConflict = 86, NoQueryExecutionPlans = 291;

    public const int QueryExceededMemoryLimitNoDiskUseAllowed = 292;

    public const int WriteConcernTimeout = 64, UnknownReplWriteConcern = 79, UnsatisfiableWriteConcern = 100;

    public const int MaxTimeMSExpired = 50, NetworkInterfaceExceededTimeLimit = 202, ExceededTimeLimit = 262;

    public const int HostUnreachable = 6, HostNotFound = 7, WriteResultsUnavailable = 83, NetworkTimeout = 89, SocketException = 9001;

    public const int IncompleteTransactionHistory = 217;

    public const int CursorNotFound = 43, CursorKilled = 237;

    public const int ShutdownInProgress = 91, FailedToSatisfyReadPreference = 133, PrimarySteppedDown = 189, NotWritablePrimary = 10107;

    public const int InterruptedAtShutdown = 11600, InterruptedDueToReplStateChange = 11602;

    public const int NotPrimaryNoSecondaryOk = 13435, NotPrimaryOrSecondary = 13436;

    public const int AdmissionQueueOverflow = 433, RateLimitExceeded = 449, IngressRequestRateLimitExceeded = 462;

    public const int WriteConflict = 112, TemporarilyUnavailable = 365;

    public const int LockTimeout = 24, LockBusy = 46, ConflictingOperationInProgress = 117, QueryPlanKilled = 175;

    public const int DatabaseDropPending = 215;

    public const int BackgroundOperationInProgressForDatabase = 12586, BackgroundOperationInProgressForNamespace = 12587;

    public const int ReadConcernMajorityNotAvailableYet = 134, SnapshotTooOld = 239, SnapshotUnavailable = 246;

    public const int StaleShardVersion = 63, StaleEpoch = 150, StaleDbVersion = 249, StaleChunkHistory = 250, StaleConfig = 13388;
}
