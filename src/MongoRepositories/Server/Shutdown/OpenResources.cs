using System.Runtime.CompilerServices;

namespace MongoRepositories.Server;

/// <summary>The cursors or the transactions that a client has open on the server.</summary>
internal sealed class OpenResources
{
    // Weak, so that a stream which its reader has dropped without disposing it does not keep its batch in memory.
    private readonly ConditionalWeakTable<OpenResource, object?> _open = [];

    public OpenResource Add(Action close)
    {
        var resource = new OpenResource(close, this);
        _open.Add(resource, null);
        return resource;
    }

    public void Remove(OpenResource resource) => _open.Remove(resource);

    public List<OpenResource> All() => [.. _open.Select(entry => entry.Key)];
}

/// <summary>Is closed once, by its owner or with its client. Whoever comes second waits for the first.</summary>
internal sealed class OpenResource(Action close, OpenResources list) : IDisposable
{
    private readonly Lock _ending = new();
    private bool _hasEnded;

    public void Dispose() => End(closes: true);

    /// <summary>Leaves it to its owner alone.</summary>
    public void Release() => End(closes: false);

    private void End(bool closes)
    {
        lock (_ending)
        {
            if (_hasEnded)
            {
                return;
            }

            _hasEnded = true;
            if (closes)
            {
                close();
            }

            list.Remove(this);
        }
    }
}
