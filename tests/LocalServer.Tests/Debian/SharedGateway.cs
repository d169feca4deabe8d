using LocalServer.DocumentDb;
using LocalServer.Gateway;
using Microsoft.Extensions.Time.Testing;
using Npgsql;

namespace LocalServer.Tests.Debian;

/// <summary>One DocumentDB for these tests, whatever MONGODB_URI says, on a clock that they move.</summary>
[SetUpFixture]
internal sealed class SharedGateway
{
    public static FakeTimeProvider Time { get; } = new();

    public static DocumentDbServer Server { get; private set; }

    /// <summary>Locks on collections, by PostgreSQL's own account.</summary>
    public static long CollectionLocks()
    {
        using var connection = Server.Engine.DataSource.OpenConnection();
        return (long)connection.Query(
            "SELECT count(*) FROM pg_locks JOIN pg_stat_activity USING (pid) "
            + "WHERE state = 'idle in transaction' AND relation::regclass::text LIKE 'documentdb_data.%'")[0];
    }

    /// <summary>Connections that the gateway has out of its pool: those of PostgreSQL's that cannot be borrowed.</summary>
    public static long HeldConnections()
    {
        var source = Server.Engine.DataSource;
        List<NpgsqlConnection> borrowed = [source.OpenConnection()];
        var known = (int[])borrowed[0].Query("SELECT array_agg(pid) FROM pg_stat_activity WHERE application_name = 'gateway'")[0];
        while (borrowed.Count < known.Length)
        {
            borrowed.Add(source.OpenConnection());
        }
        var held = known.Except(borrowed.Select(connection => connection.ProcessID)).Count();
        borrowed.ForEach(connection => connection.Dispose());
        return held;
    }

    [OneTimeSetUp]
    public void Start() => Server = new DocumentDbServer(Environment.GetEnvironmentVariable(ServerChoice.CacheVariable), Time);

    [OneTimeTearDown]
    public void Stop() => Server?.Dispose();
}
