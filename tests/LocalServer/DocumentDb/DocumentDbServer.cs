namespace LocalServer.DocumentDb;

/// <summary>The DocumentDB engine and the gateway that lets a MongoDB driver talk to it.</summary>
internal sealed class DocumentDbServer(DocumentDbEngine engine, WireListener listener) : IDisposable
{
    /// <summary>The field of <c>buildInfo</c> in which the gateway names the real engine.</summary>
    public const string EngineField = "localServerEngine";

    public string Uri => listener.Uri;

    public static DocumentDbServer Start(string? cache)
    {
        var engine = DocumentDbEngine.Start(DebianPackages.Unpack(cache));
        return new DocumentDbServer(engine, new WireListener(new CommandBridge(engine.DataSource, engine.Describe())));
    }

    public void Dispose()
    {
        listener.Dispose();
        engine.Dispose();
    }
}
