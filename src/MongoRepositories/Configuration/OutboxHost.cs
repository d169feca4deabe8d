using Microsoft.Extensions.Hosting;
using MongoRepositories.Outbox;

namespace MongoRepositories.Configuration;

/// <summary>Prepares each outbox when the host starts, which is after migrations and indexes, and delivers until it stops.</summary>
internal sealed class OutboxHost(IEnumerable<Registration> registrations, Connections connections, IServiceProvider root)
    : IHostedService, IDisposable
{
    private readonly CancellationTokenSource _stopping = new();
    private readonly List<Task> _running = [];

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var logger = CommandLog.LoggerOf(root);
        var all = registrations.Where(registration => registration.Settings.Outbox is not null).ToList();
        RefuseSharing(all.ConvertAll(registration => connections.OutboxOf(registration)!));
        foreach (var registration in all)
        {
            var outbox = connections.OutboxOf(registration)!;
            await outbox.Setup.CreateOutboxAsync(outbox.Runner(nameof(StartAsync), cancellationToken)).ConfigureAwait(false);
            _running.Add(Task.Run(() => BacklogGauges.RunAsync(outbox, _stopping.Token), CancellationToken.None));
            if (outbox.Options.DeliversEvents)
            {
                var log = new OutboxLog(logger, connections.SettingsOf(registration).Logging);
                var dispatcher = new Dispatcher(outbox, new(outbox, root, log), log);
                _running.Add(Task.Run(() => dispatcher.RunAsync(_stopping.Token), CancellationToken.None));
            }
        }
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await _stopping.CancelAsync().ConfigureAwait(false);
        await Task.WhenAll(_running).WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    // A host can be disposed without being stopped. The source has no timer to free, and handlers may still hold its token.
    public void Dispose() => _stopping.Cancel();

    // Each would read the other's events with its own mapping.
    private static void RefuseSharing(List<RegisteredOutbox> outboxes)
    {
        var places = outboxes.Select(one => (one.Home.Database.Client, one.Home.Database.DatabaseNamespace, one.Options.Name));
        if (places.Distinct().Count() < outboxes.Count)
        {
            throw new InvalidOperationException("Two registrations have an outbox in one database. Give each its own OutboxOptions.Name.");
        }
    }
}
