using System.Diagnostics;
using LocalServer.Gateway;
using Npgsql;

namespace LocalServer.DocumentDb;

/// <summary>A throwaway PostgreSQL with the DocumentDB extension loaded, reachable only through a socket in its private folder.</summary>
internal sealed class DocumentDbEngine : IDisposable
{
    // The shell stops the server and deletes the folder when its input closes, which it does however this process ends.
    private const string Supervisor = """
        exec >"$1/log" 2>&1
        "$0" -D "$1/data" &
        trap '' HUP INT TERM
        read _
        kill -QUIT $!
        wait
        rm -rf "$1"
        """;

    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(60);

    private readonly DataFolder _folder = new();
    private Process? _supervisor;

    private DocumentDbEngine() => DataSource = NpgsqlDataSource.Create(new NpgsqlConnectionStringBuilder
    {
        Host = _folder.Path,
        Username = "mongo",
        Database = "postgres",
        ApplicationName = "gateway",
        MaxPoolSize = 200,
        NoResetOnClose = true,
        CommandTimeout = 0,
        // A test's own TransactionScope must not reach the server's connections.
        Enlist = false,
        SslMode = SslMode.Disable,
        GssEncryptionMode = GssEncryptionMode.Disable,
    });

    public NpgsqlDataSource DataSource { get; }

    public string Folder => _folder.Path;

    public static DocumentDbEngine Start(string binaries)
    {
        DataFolder.SweepAbandoned();
        var engine = new DocumentDbEngine();
        try
        {
            engine.StartPostgres(binaries);
            engine.CreateExtension();
            return engine;
        }
        catch
        {
            engine.Dispose();
            throw;
        }
    }

    public string Describe()
    {
        using var connection = DataSource.OpenConnection();
        return (string)connection.Query(
            "SELECT format('DocumentDB %s on PostgreSQL %s', extversion, split_part(current_setting('server_version'), ' ', 1)) "
            + "FROM pg_extension WHERE extname = 'documentdb'")[0];
    }

    public void Dispose()
    {
        DataSource.Dispose();
        _supervisor?.StandardInput.Close();
        _supervisor?.WaitForExit();
        _supervisor?.Dispose();
        _folder.Dispose();
    }

    private void StartPostgres(string binaries)
    {
        string[] unprivileged = [];
        if (Environment.IsPrivilegedProcess)
        {
            Shell.Run("chown", "nobody", Folder);
            unprivileged = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"];
        }
        Shell.Run([.. unprivileged, $"{binaries}/initdb", "-D", $"{Folder}/data", "-U", "mongo", "-A", "trust", "--no-sync",
            "-E", "UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"]);
        File.AppendAllText($"{Folder}/data/postgresql.conf", $"""
            port = 5432
            listen_addresses = ''
            unix_socket_directories = '{Folder}'
            max_connections = 220
            fsync = off
            full_page_writes = off
            jit = off
            shared_preload_libraries = 'pg_cron,pg_documentdb_core,pg_documentdb,pg_documentdb_extended_rum'
            search_path = 'documentdb_api,documentdb_core,documentdb_api_catalog,documentdb_api_internal,public'
            cron.database_name = 'postgres'
            cron.host = '{Folder}'
            documentdb.localhost_connection_string = 'host=''{Folder}'''
            documentdb.alternate_index_handler_name = 'extended_rum'
            documentdb_core.enableCollation = on

            """);
        string[] command = [.. unprivileged, "sh", "-c", Supervisor, $"{binaries}/postgres", Folder];
        _supervisor = Process.Start(new ProcessStartInfo(command[0], command[1..]) { RedirectStandardInput = true });
    }

    private void CreateExtension()
    {
        for (var waited = Stopwatch.StartNew(); ; Thread.Sleep(50))
        {
            try
            {
                using var connection = DataSource.OpenConnection();
                connection.Query("SET search_path = public; CREATE EXTENSION documentdb CASCADE; CREATE EXTENSION documentdb_extended_rum");
                // This connection has the wrong search path for all later work.
                DataSource.Clear();
                return;
            }
            catch (NpgsqlException error) when (!error.IsTransient || waited.Elapsed > StartTimeout)
            {
                var log = File.ReadAllText($"{Folder}/log");
                throw new InvalidOperationException($"PostgreSQL did not start: {error.Message}\n{log}", error);
            }
            catch (NpgsqlException)
            {
                // It is still starting.
            }
        }
    }
}
