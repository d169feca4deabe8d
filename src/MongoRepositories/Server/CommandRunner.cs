using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text;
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

    public DuplicateKeys Duplicates => field ??= new();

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
    /// <param name="send">Is given the transaction's session, if there is one, and the token for the driver.</param>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<T> RunAsync<TState, T>(
        TState state, Func<TState, Operation> describe, Func<TState, IClientSessionHandle?, CancellationToken, ValueTask<T>> send)
    {
        if (target.DryRun is { } inspect && describe(state).Describe is { } command)
        {
            inspect(command());
        }

        using var fenced = target.Fence is { } admit ? CancellationTokenSource.CreateLinkedTokenSource(Token, admit()) : null;
        using var turn = Transaction?.TakeTurn(Token);
        var kind = turn is null ? UseKind.Command : UseKind.CommandInTransaction;
        using var use = new ClientUse(target.Lifetime, kind, fenced?.Token ?? Token);
        var (started, succeeded) = (Stopwatch.GetTimestamp(), false);
        try
        {
            var result = await send(state, turn?.Session, use.Token).ConfigureAwait(false);
            succeeded = true;
            return result;
        }
        catch (Exception error) when (use.WasInterrupted(error))
        {
            throw DriverErrors.Interrupted(describe(state), error);
        }
        catch (OperationCanceledException error)
        {
            turn?.Transaction.Abandon(error);
            if (use.HidesCallersToken(error))
            {
                throw new OperationCanceledException(error.Message, error, Token);
            }

            throw;
        }
        catch (EncoderFallbackException error) when (describe(state) is { Describe: not null } operation)
        {
            // In an option, which only the driver renders.
            throw BrokenText.InCommand(operation.Collection, error);
        }
        catch (Exception error) when (DriverErrors.IsFromDriver(error))
        {
            await Duplicates.ListIfNeededAsync(error, describe(state), this, use.Token).ConfigureAwait(false);
            throw DriverErrors.Translate(error, describe(state), turn?.Transaction, Duplicates, Token);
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
            static (use, session, cancellation) => use.runner.IsAsync
                ? new ValueTask<T>(use.awaited(session, cancellation))
                : new ValueTask<T>(use.blocking(session, cancellation)));

    /// <summary>The same, for a use without a result.</summary>
    public async ValueTask RunAsync(
        Operation operation,
        Action<IClientSessionHandle?, CancellationToken> blocking,
        Func<IClientSessionHandle?, CancellationToken, Task> awaited) =>
        await RunAsync(operation, _ => operation, (_, session, cancellation) => EitherAsync(session, blocking, awaited, cancellation))
            .ConfigureAwait(false);

    /// <summary>Runs work in the transaction's session, or else in one of its own.</summary>
    public async Task<T> InSessionAsync<T>(Operation operation, Func<IClientSessionHandle, CancellationToken, ValueTask<T>> work)
    {
        Token.ThrowIfCancellationRequested();
        return await RunAsync(operation, _ => operation, async (_, joined, cancellation) =>
        {
            using var own = joined is null ? await StartSessionAsync(cancellation).ConfigureAwait(false) : null;
            return await work(joined ?? own!, cancellation).ConfigureAwait(false);
        }).ConfigureAwait(false);
    }

    /// <summary>The same for a user's callback, which takes no token.</summary>
    public Task<T> InSessionAsync<T>(Operation operation, Func<IClientSessionHandle, ValueTask<T>> work) =>
        InSessionAsync(operation, (session, _) => work(session));

    public Task InSessionAsync(
        Operation operation,
        Action<IClientSessionHandle, CancellationToken> blocking,
        Func<IClientSessionHandle, CancellationToken, Task> awaited) =>
        InSessionAsync(operation, (session, cancellation) => EitherAsync(session, blocking, awaited, cancellation));

    private async ValueTask<IClientSessionHandle> StartSessionAsync(CancellationToken cancellation) => IsAsync
        ? await Database.Client.StartSessionAsync(null, cancellation).ConfigureAwait(false)
        : Database.Client.StartSession(null, cancellation);

    private async ValueTask<bool> EitherAsync<TSession>(
        TSession session,
        Action<TSession, CancellationToken> blocking,
        Func<TSession, CancellationToken, Task> awaited,
        CancellationToken cancellation)
    {
        if (IsAsync)
        {
            await awaited(session, cancellation).ConfigureAwait(false);
        }
        else
        {
            blocking(session, cancellation);
        }

        return true;
    }
}
