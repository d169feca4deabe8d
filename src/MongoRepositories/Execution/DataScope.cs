using System.Diagnostics;
using System.Runtime.CompilerServices;
using MongoDB.Driver;

namespace MongoRepositories.Execution;

/// <summary>The database and the services of one resolved repository or template.</summary>
internal sealed class DataScope(DataRuntime runtime, IServiceProvider services, IMongoDatabase database)
{
    // Off is null, as a flow keeps every other value: a worker's loop would collect one for each repository that it has resolved.
    private AsyncLocal<bool?>? _unfiltered;

    public DataRuntime Runtime => runtime;

    public DataModel Model => runtime.Model;

    public IServiceProvider Services => services;

    // Versions, counts and errors all come from the server's answer, and a session cannot be used without one. So writes always wait.
    public IMongoDatabase Database => field ??=
        database.Settings.WriteConcern is { IsAcknowledged: false } ? database.WithWriteConcern(WriteConcern.W1) : database;

    /// <summary>The transaction that the caller is in on this client.</summary>
    public Transaction? Transaction => DryRun is null ? Transaction.On(database.Client) : null;

    /// <summary>Is given each command in place of the server, and throws.</summary>
    public Action<Command>? DryRun { get; init; }

    /// <summary>Whether query filters are off for the calls that the current flow makes through this scope.</summary>
    public bool IsUnfiltered
    {
        get => _unfiltered?.Value ?? false;
        set => LazyInitializer.EnsureInitialized(ref _unfiltered).Value = value ? true : null;
    }

    /// <summary>The repository that this scope serves, for the log.</summary>
    public string Owner { get; set; } = nameof(IMongoTemplate);

    /// <summary>Whether an operation must say which command it sends.</summary>
    public bool IsWatched => DryRun is not null || runtime.Log.IsEnabled;

    public Call Begin(CancellationToken token, [CallerMemberName] string method = "") => new(!Blocking.IsOn, IsUnfiltered, method, token);

    /// <summary>Makes one use of the driver: in the caller's transaction, blocking or not, with its errors translated.</summary>
    public async ValueTask<T> RunAsync<T>(
        Operation operation, Func<IClientSessionHandle?, T> blocking, Func<IClientSessionHandle?, Task<T>> awaited, Call call)
    {
        if (operation.Command is { } command)
        {
            DryRun?.Invoke(command);
        }

        using var turn = Transaction?.TakeTurn(call.Token);
        var (started, succeeded) = (Stopwatch.GetTimestamp(), false);
        try
        {
            var result = call.IsAsync ? await awaited(turn?.Session).ConfigureAwait(false) : blocking(turn?.Session);
            succeeded = true;
            return result;
        }
        catch (OperationCanceledException error) when (turn is not null)
        {
            turn.Value.Transaction.Abandon(error);
            throw;
        }
        catch (Exception error) when (DriverErrors.IsFromDriver(error))
        {
            throw DriverErrors.Translate(error, operation, turn?.Transaction, call.Token);
        }
        finally
        {
            if (runtime.Log.Due(started) is { } taken)
            {
                runtime.Log.Write(Owner, call.Method, operation, taken, succeeded);
            }
        }
    }

    /// <summary>The same, for a use without a result.</summary>
    public async ValueTask RunAsync(
        Operation operation, Action<IClientSessionHandle?> blocking, Func<IClientSessionHandle?, Task> awaited, Call call) =>
        await RunAsync(
            operation,
            session =>
            {
                blocking(session);
                return true;
            },
            async session =>
            {
                await awaited(session).ConfigureAwait(false);
                return true;
            },
            call).ConfigureAwait(false);
}
