using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using MongoRepositories.Errors;
using MongoRepositories.Repositories;

namespace MongoRepositories.Migrations;

/// <summary>One run of a registration's migrations on one database.</summary>
internal sealed class MigrationRunner
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan BetweenWaitingEntries = TimeSpan.FromSeconds(10);

    private readonly MigrationSettings _settings;
    private readonly MigrationHistory _history;
    private readonly MigrationLog _log;
    private readonly MigrationLease _lease;
    private readonly DatabaseScope _scope;
    private readonly CancellationToken _token;

    private MigrationRunner(DatabaseScope caller, IServiceProvider services, CancellationToken token)
    {
        (_settings, _log, _token) = (caller.Runtime.Migrations, MigrationLog.Of(services), token);
        _history = new(caller.Handle, _settings.Lease);
        _lease = new(_history, _settings.Lease, _log);

        // Else an election could take back the writes of a migration that is then recorded, or a secondary hide those of the last one.
        var database = caller.Database.WithWriteConcern(WriteConcern.WMajority).WithReadPreference(ReadPreference.Primary);
        _scope = new(caller.Runtime, services, database, lifetime: caller.Handle.Lifetime, fence: _lease.Admit);
    }

    private string Database => _scope.Database.DatabaseNamespace.DatabaseName;

    public static async Task RunAsync(DatabaseScope caller, MigrationNames names, CancellationToken token)
    {
        if (caller.Handle.Fence is not null)
        {
            throw new InvalidOperationException("A migration called MigrateAsync, which would wait for it for ever. Remove that call.");
        }

        token.ThrowIfCancellationRequested();
        if (caller.Runtime.Migrations.Classes.Count == 0)
        {
            return;
        }

        // An abort would take back the writes of a migration that stays recorded.
        Transaction.Leave();

        // A caller's own scope is kept, as it may know the tenant.
        if (!IsRoot(caller.Services))
        {
            await new MigrationRunner(caller, caller.Services, token).MigrateAsync(names).ConfigureAwait(false);
            return;
        }

        var services = caller.Services.CreateAsyncScope();
        await using (services.ConfigureAwait(false))
        {
            await new MigrationRunner(caller, services.ServiceProvider, token).MigrateAsync(names).ConfigureAwait(false);
        }
    }

    // The root of Microsoft's container is its own scope factory.
    private static bool IsRoot(IServiceProvider services) =>
        services.GetService<IServiceScopeFactory>() is { } factory && ReferenceEquals(factory, services.GetService<IServiceProvider>());

    private static List<NamedMigration> Pending(List<NamedMigration> all, MigrationState state) =>
        all.FindAll(one => !state.Applied.Contains(one.Name));

    private static Task PauseAsync(CancellationToken token) => Blocking.DelayAsync(Pause, Blocking.IsOn, token);

    private async Task MigrateAsync(MigrationNames names)
    {
        _scope.Ignored = IgnoredFilters.Named([]).And(IgnoredFilters.Named([QueryFilterNames.Tenant]));
        var all = Blocking.Suspend(() => names.Claim(_scope.Database, _settings.Classes.Select(Create)));
        var state = await _history.ReadAsync(_token).ConfigureAwait(false);
        if (state.Applied.Except(all.Select(one => one.Name)).ToList() is [_, ..] unknown)
        {
            _log.Unknown(Database, string.Join(", ", unknown.Select(Wording.Quote)));
        }

        if (Pending(all, state).Count == 0)
        {
            return;
        }

        try
        {
            await RunPendingAsync(all, await WaitForTurnAsync(all).ConfigureAwait(false)).ConfigureAwait(false);
        }
        finally
        {
            await _lease.ReleaseAsync().ConfigureAwait(false);
        }
    }

    private IMongoMigration Create(Type type) => (IMongoMigration)new Component(type).Create(_scope, repository: null);

    /// <summary>Gives the state once this run has the lock, or once others have applied all its migrations.</summary>
    private async Task<MigrationState> WaitForTurnAsync(List<NamedMigration> all)
    {
        long? logged = null;
        while (true)
        {
            var state = await RetryAsync(TryLockAsync, _token).ConfigureAwait(false);
            if (state.Owner == _history.Owner || Pending(all, state) is not [var next, ..])
            {
                return state;
            }

            if (logged is null || Stopwatch.GetElapsedTime(logged.Value) >= BetweenWaitingEntries)
            {
                _log.Waiting(Wording.Quote(state.Owner ?? ""), Database, Wording.Quote(next.Name));
                logged = Stopwatch.GetTimestamp();
            }

            await PauseAsync(_token).ConfigureAwait(false);
        }
    }

    private async Task<MigrationState> TryLockAsync()
    {
        var sent = Stopwatch.GetTimestamp();
        var state = await _history.TryLockAsync(_token).ConfigureAwait(false);

        // A command that had to wait for an election has used up much of the lease that can be counted on.
        if (state.Owner == _history.Owner && Stopwatch.GetElapsedTime(sent) > _settings.Lease / 4)
        {
            sent = Stopwatch.GetTimestamp();
            state = await _history.TryLockAsync(_token).ConfigureAwait(false);
        }

        if (state.Owner == _history.Owner)
        {
            _lease.Keep(sent);
        }

        return state;
    }

    private async Task RunPendingAsync(List<NamedMigration> all, MigrationState state)
    {
        var pending = Pending(all, state);
        var latest = all.FindLast(one => state.Applied.Contains(one.Name))?.Name;
        foreach (var (index, next) in pending.Index())
        {
            if (latest is not null && string.CompareOrdinal(next.Name, latest) < 0)
            {
                _log.OutOfOrder(Wording.Quote(next.Name), Wording.Quote(latest), Database);
            }

            _log.Started(Wording.Quote(next.Name), Database, index + 1, pending.Count);
            var taken = await ApplyAsync(next).ConfigureAwait(false);
            await RecordAsync(next.Name, taken).ConfigureAwait(false);
            _log.Applied(Wording.Quote(next.Name), Database, (long)taken.TotalMilliseconds);
        }
    }

    private async Task<TimeSpan> ApplyAsync(NamedMigration next)
    {
        var started = Stopwatch.GetTimestamp();

        // It stays linked to the lease, so that what the migration has left running is cancelled too.
        var either = CancellationTokenSource.CreateLinkedTokenSource(_lease.Ended);
        using var forwarding = _token.Register(either.Cancel);
        try
        {
            ThrowIfStopped();
            await Blocking.Suspend(() => next.Migration.RunAsync(new MongoTemplate(_scope), either.Token)).ConfigureAwait(false);

            // A migration may answer its token by returning early.
            ThrowIfStopped();
            return Stopwatch.GetElapsedTime(started);
        }
        catch (OperationCanceledException error) when (_token.IsCancellationRequested)
        {
            throw new OperationCanceledException($"{Subject(next.Name)} was cancelled. It is not recorded, and runs again.", error, _token);
        }
        catch (Exception error) when (_lease.Ended.IsCancellationRequested)
        {
            throw new MigrationException(
                next.Name,
                $"{Subject(next.Name)} was stopped, as its lock could not be renewed in time or was taken away. It is not recorded, "
                    + "and runs again. Check the connection to the server, or allow more time with UseMigrationLease.",
                error);
        }
        catch (Exception error)
        {
            throw new MigrationException(
                next.Name,
                $"{Subject(next.Name)} failed with {error.GetType().Name}, and no later one has run. It is not recorded, and what it "
                    + "wrote stays. Correct the cause, which is in the inner exception, and start again.",
                error);
        }
    }

    private void ThrowIfStopped()
    {
        _token.ThrowIfCancellationRequested();
        _lease.Admit();
    }

    // The work is done, so the caller's token no longer stops this. The end of the lease does.
    private async Task RecordAsync(string name, TimeSpan taken)
    {
        Exception? failure = null;
        try
        {
            if (await RetryAsync(() => _history.RecordAsync(name, taken, _lease.Admit()), _lease.Ended).ConfigureAwait(false))
            {
                return;
            }
        }
        catch (Exception error) when (error is DataAccessException or OperationCanceledException)
        {
            failure = error;
        }

        throw new MigrationException(
            name,
            $"{Subject(name)} has finished, but its lock or the server was lost before its record was confirmed, so it may run again. "
                + "Check the connection to the server, and start again.",
            failure);
    }

    /// <summary>Repeats a command through an election or a short outage, for as long as a lease lasts.</summary>
    private async Task<T> RetryAsync<T>(Func<Task<T>> send, CancellationToken token)
    {
        var started = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                return await send().ConfigureAwait(false);
            }
            catch (DataAccessException error) when (MayPass(error) && Stopwatch.GetElapsedTime(started) < _settings.Lease)
            {
                await PauseAsync(token).ConfigureAwait(false);
            }
        }

        // A duplicate key means that two instances created the document at once.
        static bool MayPass(DataAccessException error) => error.IsTransient || error is DuplicateKeyException;
    }

    private string Subject(string name) => $"Migration {Wording.Quote(name)} on database {Wording.Quote(Database)}";
}
