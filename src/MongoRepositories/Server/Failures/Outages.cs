using System.Security.Authentication;
using MongoDB.Driver;
using static MongoRepositories.Server.Diagnosis;
using static MongoRepositories.Server.ServerCodes;

namespace MongoRepositories.Server;

/// <summary>Explains the failures that are about reaching a server or hearing from it, and not about the command.</summary>
internal static class Outages
{
    private static readonly Diagnosis RefusedLogin = Lasting("the server did not accept the credentials. Check the connection string");

    private static readonly Diagnosis FailedHandshake = Lasting(
        "the TLS handshake failed. Check that this machine trusts the server's certificate, that the certificate names the host, "
        + "and that the server accepts the client's");

    /// <summary>Null if the failure is of another kind.</summary>
    public static Diagnosis? Explain(Exception error, int? code) => error switch
    {
        // The driver reports whatever interrupts a login as a failure to authenticate.
        MongoAuthenticationException { InnerException: MongoException cause }
            when Explain(cause, DriverErrors.CodeOf(cause)) is { IsTransient: true } interruption => interruption,
        MongoAuthenticationException => RefusedLogin,
        MongoConnectionException { InnerException: AuthenticationException } => FailedHandshake,
        MongoIncompatibleDriverException => Lasting("the driver does not support this server's version. Use MongoDB 4.4 or later"),
        MongoBulkWriteException { WriteErrors.Count: 0 } or MongoWriteException { WriteError: null }
            or MongoWriteConcernException { Code: -1 } => new(
                "the primary applied it, but too few servers confirmed it, so it may or may not last. "
                    + "Check the write concern and the servers",
                IsTransient: code is not (UnknownReplWriteConcern or UnsatisfiableWriteConcern)),
        MongoExecutionTimeoutException => Unanswered(MaxTimeMSExpired),
        MongoWaitQueueFullException => Transient(
            "too many calls are waiting for a connection at once. "
            + "Run fewer at a time, or raise maxPoolSize or waitQueueSize in the connection string"),
        TimeoutException => TimedOut(error.Message),
        MongoConnectionException { ContainsTimeoutException: true } =>
            Transient("the server did not answer in time. A write may or may not have been applied"),
        MongoConnectionException => Unanswered(SocketException),
        MongoConnectionPoolPausedException => Transient(
            "the driver closed its connections when another call's connection was lost or its credentials were refused. "
            + "A write may or may not have been applied"),
        MongoCursorNotFoundException => Unanswered(CursorNotFound),
        MongoNotPrimaryException or MongoNodeIsRecoveringException => Unanswered(NotWritablePrimary),
        _ when IsOverload(error, code) => Transient("the server is overloaded and turned it away. Try again after a pause"),
        _ => Unanswered(code),
    };

    /// <summary>The failures after which nobody knows what the server has done. Null for any other code.</summary>
    public static Diagnosis? Unanswered(int? code) => code switch
    {
        MaxTimeMSExpired or NetworkInterfaceExceededTimeLimit or ExceededTimeLimit =>
            Transient("it ran out of time on the server. Add an index, or allow more time"),
        HostUnreachable or HostNotFound or WriteResultsUnavailable or NetworkTimeout or SocketException =>
            Transient("the connection was lost. A write may or may not have been applied"),
        CursorNotFound or CursorKilled => Transient("the server has closed the cursor. Read faster, or scroll with a Window"),
        ShutdownInProgress or FailedToSatisfyReadPreference or PrimarySteppedDown or NotWritablePrimary or InterruptedAtShutdown
            or InterruptedDueToReplStateChange or NotPrimaryNoSecondaryOk or NotPrimaryOrSecondary =>
            Transient("the server is shutting down or is no longer the primary. Try again"),
        IncompleteTransactionHistory => Transient(
            "the driver repeated it, and the server cannot tell what became of the first attempt, as after a change of the shard key. "
            + "It may have been applied"),
        WriteConcernTimeout => Transient("too few servers confirmed it in time. It may still be applied"),
        _ => null,
    };

    private static bool IsOverload(Exception error, int? code) =>
        code is AdmissionQueueOverflow or RateLimitExceeded or IngressRequestRateLimitExceeded
        || (error is MongoException mongo && mongo.HasErrorLabel("SystemOverloadedError"));

    // The driver has one exception for every wait. Only its text says which one ran out, and what was known of each server then.
    private static Diagnosis TimedOut(string report)
    {
        if (Says("Timed out waiting") || Says("waiting for a connection"))
        {
            return Transient(
                "no server or connection was available in time, as other calls held the pool's connections. "
                + "Run fewer at a time, or raise maxPoolSize or waitQueueTimeoutMS in the connection string");
        }

        if (Says(nameof(MongoAuthenticationException)) && Says("Authentication failed"))
        {
            return RefusedLogin;
        }

        if (Says("State: \"Connected\""))
        {
            return Transient(
                "a server answers, but none is the primary or suits the read preference. Check the state of the replica set's members");
        }

        return Says(typeof(AuthenticationException).FullName!)
            ? FailedHandshake
            : Transient("no server or connection was available in time. Check that the server is up and can be reached");

        bool Says(string words) => report.Contains(words, StringComparison.Ordinal);
    }
}
