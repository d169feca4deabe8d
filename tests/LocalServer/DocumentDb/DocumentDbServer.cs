using LocalServer.Gateway;

namespace LocalServer.DocumentDb;

/// <summary>The DocumentDB engine and the gateway that lets a MongoDB driver talk to it.</summary>
internal sealed class DocumentDbServer : IDisposable
{
    private readonly CommandBridge _bridge;
    private readonly WireListener _listener;

    public DocumentDbServer(string? cache, TimeProvider time)
    {
        cache = string.IsNullOrEmpty(cache) ? PackageCache.DefaultFolder : cache;
        Engine = DocumentDbEngine.Start(PackageCache.Binaries(cache, DebianPackages.Unpack));
        _bridge = new CommandBridge(Engine.DataSource, Engine.Describe(), time);
        _listener = new WireListener(_bridge.Run);
    }

    public DocumentDbEngine Engine { get; }

    public string Uri => _listener.Uri;

    public void Dispose()
    {
        _listener.Dispose();
        _bridge.Dispose();
        Engine.Dispose();
    }
}
