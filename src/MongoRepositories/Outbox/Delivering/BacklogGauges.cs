namespace MongoRepositories.Outbox;

/// <summary>Reports the size of the outbox, and sends no command while nobody listens. It goes on while every handler hangs.</summary>
internal static class BacklogGauges
{
    private const string Method = "Measure";

    public static async Task RunAsync(RegisteredOutbox outbox, CancellationToken stopping)
    {
        var meter = outbox.Runtime.Metrics.Duration.Meter;
        var backlog = meter.CreateGauge<long>("mongorepositories.outbox.backlog", "{event}", "The events that are not yet delivered.");
        var parked = meter.CreateGauge<long>("mongorepositories.outbox.parked", "{event}", "The events that are parked.");
        KeyValuePair<string, object?>[] tags =
        [
            new("db.namespace", outbox.Home.Database.DatabaseNamespace.DatabaseName),
            new("db.collection.name", outbox.Options.EventsCollection),
        ];
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                if (backlog.Enabled || parked.Enabled)
                {
                    backlog.Record(await outbox.Events(Method, stopping).EstimateCountAsync().ConfigureAwait(false), tags);
                    parked.Record(await outbox.Queues(Method, stopping).CountParkedAsync().ConfigureAwait(false), tags);
                }
            }
            catch (Exception error) when (error is DataAccessException or OperationCanceledException)
            {
                // The dispatcher logs an outage.
            }

            await Task.Delay(outbox.Options.PollInterval, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
