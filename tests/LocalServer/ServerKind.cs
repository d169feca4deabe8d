namespace LocalServer;

/// <summary>The engine that answers a <see cref="TestServer"/>'s commands.</summary>
public enum ServerKind
{
    /// <summary>MongoDB itself, or any other server that does not say it is DocumentDB.</summary>
    MongoDB,

    /// <summary>DocumentDB on PostgreSQL behind this project's gateway, also when reached through MONGODB_URI.</summary>
    DocumentDB,
}
