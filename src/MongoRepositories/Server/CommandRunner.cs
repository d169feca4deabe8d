using System.Diagnostics;
using System.Runtime.CompilerServices;
using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>
/// Makes the uses of the driver for one call: each in the transaction's turn, blocking or not, logged, and with its errors translated.
/// No listener, handler or query filter runs inside it.
/// </summary>
/// <param name="target">The database.</param>
/// <param name="method">The call's name in the log.</param>
/// <param name="token">Cancels the call.</param>
internal sealed class CommandRunner(DatabaseHandle target, string method, CancellationToken token)
{
    public DatabaseHandle Target => target;

    public IMongoDatabase Database => target.Database;

    public Transaction? Transaction => target.Transaction;

    public string Method => method;

    /// <summary>Without it all I/O blocks, so each task is complete when it is returned.</summary>
    public bool IsAsync { get; private set; } = !Blocking.IsOn;

    public CancellationToken Token { get; private set; } = token;

    /// <summary>Goes on with the next step of a cursor, for which its reader chooses the token, and whether to block, anew.</summary>
    public void Continue(CancellationToken next) => (IsAsync, Token) = (!Blocking.IsOn, next);

    public void NoteWrite()
    {
        if (Transaction.IsOpen && Transaction is null && target.DryRun is null)
        {
            target.Log.WarnOfOtherClient(target.Owner, method);
        }
    }

    /// <param name="state">What the delegates need, so that they can be static.</param>
    /// <param name="describe">Is asked only for an error, for the log or for an inspection.</param>
    /// <param name="send">Is given the transaction's session, if there is one.</param>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<T> RunAsync<TState, T>(
        TState state, Func<TState, Operation> describe, Func<TState, IClientSessionHandle?, ValueTask<T>> send)
    {
        if (target.DryRun is { } inspect && describe(state).Describe is { } command)
        {
            inspect(command());
        }

        using var turn = Transaction?.TakeTurn(Token);
        var (started, succeeded) = (Stopwatch.GetTimestamp(), false);
        try
        {
            var result = await send(state, turn?.Session).ConfigureAwait(false);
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
            throw DriverErrors.Translate(error, describe(state), turn?.Transaction, Token);
        }
        finally
        {
            if (target.Log.Due(started) is { } taken)
            {
                target.Log.Write(target.Owner, method, describe(state), taken, succeeded);
            }
        }
    }

    public ValueTask<T> RunAsync<T>(
        Operation operation,
        Func<IClientSessionHandle?, CancellationToken, T> blocking,
        Func<IClientSessionHandle?, CancellationToken, Task<T>> awaited) => RunAsync(
            (runner: this, operation, blocking, awaited),
            static use => use.operation,
            static (use, session) => use.runner.IsAsync
                ? new ValueTask<T>(use.awaited(session, use.runner.Token))
                : new ValueTask<T>(use.blocking(session, use.runner.Token)));

    /// <summary>The same, for a use without a result.</summary>
    public async ValueTask RunAsync(
        Operation operation,
        Action<IClientSessionHandle?, CancellationToken> blocking,
        Func<IClientSessionHandle?, CancellationToken, Task> awaited) =>
        await RunAsync(operation, _ => operation, (_, session) => EitherAsync(session, blocking, awaited)).ConfigureAwait(false);

    /// <summary>Runs work in the transaction's session, or else in one of its own.</summary>
    public async Task<T> InSessionAsync<T>(Operation operation, Func<IClientSessionHandle, ValueTask<T>> work)
    {
        Token.ThrowIfCancellationRequested();
        return await RunAsync(operation, _ => operation, async (_, joined) =>
        {
            using var own = joined is null ? await StartSessionAsync().ConfigureAwait(false) : null;
            return await work(joined ?? own!).ConfigureAwait(false);
        }).ConfigureAwait(false);
    }

    public Task InSessionAsync(
        Operation operation,
        Action<IClientSessionHandle, CancellationToken> blocking,
        Func<IClientSessionHandle, CancellationToken, Task> awaited) =>
        InSessionAsync(operation, session => EitherAsync(session, blocking, awaited));

    private async ValueTask<IClientSessionHandle> StartSessionAsync() =>
        IsAsync ? await Database.Client.StartSessionAsync(null, Token).ConfigureAwait(false) : Database.Client.StartSession(null, Token);

    private async ValueTask<bool> EitherAsync<TSession>(
        TSession session, Action<TSession, CancellationToken> blocking, Func<TSession, CancellationToken, Task> awaited)
    {
        if (IsAsync)
        {
            await awaited(session, Token).ConfigureAwait(false);
        }
        else
        {
            blocking(session, Token);
        }

        return true;
    }
}
