using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;

namespace MongoRepositories.IntegrationTests.Telemetry;

// Listeners are process-wide.
[NonParallelizable]
public sealed class TracingTests : DatabaseTest
{
    private readonly List<Activity> _spans = [];
    private TracerProvider _tracing;
    private IPatients _patients;

    [SetUp]
    public void Listen()
    {
        _patients = new MongoRepositoryFactory(Database).Create<IPatients>();
        _patients.InsertAll([new(1, "Ada"), new(2, "Ada"), new(3, "Bo")]);
        _spans.Clear();
        _tracing = Sdk.CreateTracerProviderBuilder().AddSource("MongoRepositories", "MongoDB.Driver").AddInMemoryExporter(_spans).Build();
    }

    [TearDown]
    public void StopListening() => _tracing.Dispose();

    [TestCase(false)]
    [TestCase(true)]
    public async Task A_call_is_one_span_above_the_drivers(bool awaited)
    {
        _ = awaited ? await _patients.FindByNameAsync("Bo") : _patients.FindByNameOrderByIdDesc("Bo")[0];

        var span = Ours().Single();
        Assert.That(span.DisplayName, Is.EqualTo(awaited ? "IPatients.FindByNameAsync" : "IPatients.FindByNameOrderByIdDesc"));
        Assert.That(span.GetTagItem("db.collection.name"), Is.EqualTo("patient"));
        Assert.That(span.GetTagItem("db.namespace"), Is.EqualTo(Database.DatabaseNamespace.DatabaseName));
        Assert.That(span.TagObjects.Select(tag => tag.Value), Has.None.EqualTo("Bo"));
        Assert.That(ChildrenOf(span).Select(child => child.Source.Name), Is.Not.Empty.And.All.EqualTo("MongoDB.Driver"));
        Assert.That(Activity.Current, Is.Null);
    }

    [Test]
    public void A_blocking_twin_is_one_span_under_its_callers()
    {
        using var request = new Activity("request") { ActivityTraceFlags = ActivityTraceFlags.Recorded }.Start();

        _patients.Count();

        Assert.That(
            Ours().Select(span => (span.DisplayName, span.ParentSpanId)), Is.EqualTo(new[] { ("IPatients.Count", request.SpanId) }));
        Assert.That(Activity.Current, Is.SameAs(request));
    }

    [Test]
    public void A_failure_marks_the_span_with_its_type()
    {
        Assert.ThrowsAsync<IncorrectResultSizeException>(() => _patients.FindByNameAsync("Ada"));

        var span = Ours().Single();
        Assert.That(
            (span.Status, span.GetTagItem("error.type")),
            Is.EqualTo((ActivityStatusCode.Error, (object)typeof(IncorrectResultSizeException).FullName)));
    }

    [Test]
    public async Task A_streams_span_lasts_while_it_is_read_and_ends_on_an_early_exit()
    {
        await foreach (var _ in _patients.StreamByIdGreaterThan(0))
        {
            Assert.That(Ours(), Is.Empty);
            Assert.That(Activity.Current, Is.Null, "the reader's own work is not the stream's");
            break;
        }

        Assert.That(ChildrenOf(Ours().Single()), Is.Not.Empty);
    }

    [Test]
    public async Task Durations_are_recorded_by_method_and_outcome()
    {
        List<Metric> metrics = [];
        using var meters = Sdk.CreateMeterProviderBuilder().AddMeter("MongoRepositories").AddInMemoryExporter(metrics).Build();

        await _patients.FindByNameAsync("Bo");
        await _patients.FindByNameAsync("Bo");
        Assert.ThrowsAsync<IncorrectResultSizeException>(() => _patients.FindByNameAsync("Ada"));
        meters.ForceFlush();

        var metric = metrics.Single();
        List<(long Count, object Method, bool Failed)> points = [];
        foreach (var point in metric.GetMetricPoints())
        {
            Dictionary<string, object> tags = [];
            foreach (var tag in point.Tags)
            {
                tags[tag.Key] = tag.Value;
            }

            Assert.That(point.GetHistogramSum(), Is.Positive);
            points.Add((point.GetHistogramCount(), tags["mongorepositories.method"], tags.ContainsKey("error.type")));
        }

        Assert.That((metric.Name, metric.Unit), Is.EqualTo(("mongorepositories.call.duration", "s")));
        Assert.That(points, Is.EquivalentTo(new (long, object, bool)[] { (2, "FindByNameAsync", false), (1, "FindByNameAsync", true) }));
    }

    private List<Activity> Ours() => _spans.FindAll(span => span.Source.Name == "MongoRepositories");

    private List<Activity> ChildrenOf(Activity parent) => _spans.FindAll(span => span.ParentSpanId == parent.SpanId);
}
