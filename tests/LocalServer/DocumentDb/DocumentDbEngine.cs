using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace LocalServer.DocumentDb;

/// <summary>A throwaway PostgreSQL on loopback with the DocumentDB extension loaded.</summary>
internal sealed class DocumentDbEngine(Process postgres, string folder, NpgsqlDataSource dataSource) : IDisposable
{
    public NpgsqlDataSource DataSource => dataSource;

    public static DocumentDbEngine Start(string binaries)
    {
        var folder = Directory.CreateTempSubdirectory("documentdb-").FullName;
        string[] unprivileged = [];
        if (Environment.IsPrivilegedProcess)
        {
            Shell.Run("chown", "nobody", folder);
            unprivileged = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"];
        }
        Shell.Run([.. unprivileged, $"{binaries}/initdb", "-D", folder, "-U", "mongo", "-A", "trust", "--no-sync",
            "-E", "UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"]);

        var port = FreePort();
        File.AppendAllText(Path.Combine(folder, "postgresql.conf"), $"""
            port = {port}
            listen_addresses = '127.0.0.1'
            unix_socket_directories = ''
            max_connections = 220
            logging_collector = on
            fsync = off
            jit = off
            shared_preload_libraries = 'pg_cron,pg_documentdb_core,pg_documentdb,pg_documentdb_extended_rum'
            search_path = 'documentdb_api,documentdb_core,documentdb_api_catalog,documentdb_api_internal,public'
            cron.database_name = 'postgres'
            cron.host = '127.0.0.1'
            documentdb.localhost_connection_string = 'host=127.0.0.1'
            documentdb.alternate_index_handler_name = 'extended_rum'
            documentdb_core.enableCollation = on

            """);

        // The shell stops the server when this process closes its input, so a killed test run leaves none behind.
        string[] command = [.. unprivileged, "sh", "-c", "\"$0\" -D \"$1\" >/dev/null 2>&1 & read _; kill -QUIT $!; wait", $"{binaries}/postgres", folder];
        var postgres = Process.Start(new ProcessStartInfo(command[0], command[1..]) { RedirectStandardInput = true })!;
        var dataSource = NpgsqlDataSource.Create(
            $"Host=127.0.0.1;Port={port};Username=mongo;Database=postgres;Maximum Pool Size=200;"
            + "No Reset On Close=true;Command Timeout=0;SSL Mode=Disable;GSS Encryption Mode=Disable");
        var engine = new DocumentDbEngine(postgres, folder, dataSource);
        engine.CreateExtension();
        return engine;
    }

    public string Describe()
    {
        using var versions = dataSource.CreateCommand(
            "SELECT format('DocumentDB %s on PostgreSQL %s', extversion, split_part(current_setting('server_version'), ' ', 1)) "
            + "FROM pg_extension WHERE extname = 'documentdb'");
        return (string)versions.ExecuteScalar()!;
    }

    public void Dispose()
    {
        dataSource.Dispose();
        postgres.StandardInput.Close();
        postgres.WaitForExit();
        Directory.Delete(folder, recursive: true);
    }

    private void CreateExtension()
    {
        for (var waited = Stopwatch.StartNew(); ; Thread.Sleep(50))
        {
            try
            {
                using var create = dataSource.CreateCommand(
                    "SET search_path = public; CREATE EXTENSION documentdb CASCADE; CREATE EXTENSION documentdb_extended_rum");
                create.ExecuteNonQuery();
                dataSource.Clear();
                return;
            }
            catch (NpgsqlException starting) when (starting.IsTransient && waited.Elapsed.TotalSeconds < 30)
            {
            }
        }
    }

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }
}
