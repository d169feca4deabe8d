namespace MongoRepositories.Testing;

/// <summary>Says what kind of server to start. None of this applies to a server that <c>MONGODB_URI</c> names.</summary>
public sealed class MongoTestServerOptions
{
    /// <summary>
    /// The version of MongoDB, such as <c>7.0</c> or <c>8.0.23</c>. The default is the environment variable <c>MONGODB_VERSION</c>.
    /// Without either, a <c>mongod</c> on <c>PATH</c> is taken whatever its version, and otherwise 8.0 is installed.
    /// </summary>
    public string? Version { get; init; }

    /// <summary>Whether the server takes <c>configureFailPoint</c> and MongoDB's other test commands. The default is false.</summary>
    public bool EnableTestCommands { get; init; }
}
