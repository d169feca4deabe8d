using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace MongoRepositories.Server;

/// <summary>The spans and the durations of repository calls.</summary>
internal sealed class CallMetrics(IMeterFactory? meters)
{
    public const string Name = "MongoRepositories";

    private static readonly Histogram<double> WithoutContainer = CreateHistogram(new Meter(Name));

    public static ActivitySource Spans { get; } = new(Name);

    public Histogram<double> Duration { get; } = meters is null ? WithoutContainer : CreateHistogram(meters.Create(Name));

    public bool IsObserved => Spans.HasListeners() || Duration.Enabled;

    // The boundaries are those that OpenTelemetry advises for database clients.
    private static Histogram<double> CreateHistogram(Meter meter) => meter.CreateHistogram(
        "mongorepositories.call.duration",
        "s",
        "How long repository calls take.",
        advice: new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10] });

    /// <summary>Gives the call's span the collection that was chosen. The metric keeps the declared name, as there may be many.</summary>
    public static void RenameCollection(string declared, string chosen)
    {
        const string Tag = "db.collection.name";
        var span = Activity.Current;
        while (span is not null && span.Source != Spans)
        {
            span = span.Parent;
        }

        if (declared.Equals(span?.GetTagItem(Tag) as string, StringComparison.Ordinal))
        {
            span!.SetTag(Tag, chosen);
        }
    }
}
