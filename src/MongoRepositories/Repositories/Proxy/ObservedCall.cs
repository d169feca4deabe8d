using System.Diagnostics;

namespace MongoRepositories.Repositories;

/// <summary>One repository call that something listens to: a span, which the driver's own become children of, and a duration.</summary>
internal sealed class ObservedCall : IDisposable
{
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly CallMetrics _metrics;
    private readonly Activity? _span;
    private TagList _tags;

    public ObservedCall(RepositoryInstance repository, string method)
    {
        var (name, scope) = (repository.Definition.Name, repository.Scope);
        _metrics = scope.Runtime.Metrics;
        _tags = new()
        {
            { "db.system.name", "mongodb" },
            { "db.collection.name", repository.Stores.Entity.Document.Collection },
            { "mongorepositories.repository", name },
            { "mongorepositories.method", method },
        };
        _span = CallMetrics.Spans.StartActivity($"{name}.{method}", ActivityKind.Internal, default(ActivityContext), _tags);

        // There may be a database for each tenant, which is too many for a metric.
        _span?.SetTag("db.namespace", scope.Database.DatabaseNamespace.DatabaseName);
    }

    /// <summary>Runs one part of the call, with its span as the current one.</summary>
    public async ValueTask<T> RunAsync<T>(Func<ValueTask<T>> work)
    {
        Activity.Current = _span ?? Activity.Current;
        try
        {
            return await work().ConfigureAwait(false);
        }
        catch (Exception error)
        {
            // The message stays out, as the user's own code may have put values in it.
            _tags.Add("error.type", error.GetType().FullName);
            _span?.SetTag("error.type", error.GetType().FullName).SetStatus(ActivityStatusCode.Error);
            throw;
        }
    }

    public void Dispose()
    {
        _metrics.Duration.Record(Stopwatch.GetElapsedTime(_started).TotalSeconds, _tags);
        _span?.Dispose();
    }
}

/// <summary>A stream does its work while it is read, so that is what is observed.</summary>
internal sealed class ObservedStream<T>(IAsyncEnumerable<T> stream, RepositoryInstance repository, string method) : IAsyncEnumerable<T>
{
    public async IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default)
    {
        using var call = new ObservedCall(repository, method);
        var items = stream.GetAsyncEnumerator(cancellationToken);
        await using (items.ConfigureAwait(false))
        {
            Func<ValueTask<bool>> next = items.MoveNextAsync;
            while (await call.RunAsync(next).ConfigureAwait(false))
            {
                yield return items.Current;
            }
        }
    }
}
