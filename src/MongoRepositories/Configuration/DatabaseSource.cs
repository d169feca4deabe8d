using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using MongoRepositories.Errors;

namespace MongoRepositories.Configuration;

/// <summary>Where a registration gets its database.</summary>
internal sealed class DatabaseSource
{
    private Action<MongoClientSettings>? _configure;
    private string? _connectionName;

    public string? ConnectionString { get; private set; }

    public bool HasOwnClient => ConnectionString is not null || _connectionName is not null;

    public string? Name { get; set; }

    public Func<IServiceProvider, IMongoDatabase>? Select { get; set; }

    public bool IsGiven => HasOwnClient || Name is not null || Select is not null;

    private string? DatabaseName => Name ?? (ConnectionString is null ? null : new MongoUrl(ConnectionString).DatabaseName);

    /// <param name="connectionString">Null if the configuration has none.</param>
    /// <param name="configure">Changes the client's settings.</param>
    /// <param name="connectionName">Its name in the configuration, if it comes from there.</param>
    public void Connect(string? connectionString, Action<MongoClientSettings>? configure, string? connectionName = null) =>
        (ConnectionString, _configure, _connectionName) = (connectionString, configure, connectionName);

    public string? Problem()
    {
        if (HasOwnClient && ConnectionString is null)
        {
            return $"The configuration has no ConnectionStrings:{_connectionName}. Set it to the like of mongodb://host/shop, "
                + $"in appsettings.json or as the environment variable ConnectionStrings__{_connectionName}.";
        }

        try
        {
            _ = ConnectionString is null ? null : new MongoUrl(ConnectionString);
        }
        catch (Exception error) when (error is MongoConfigurationException or ArgumentException or FormatException or OverflowException)
        {
            // The driver's message can repeat the password, so neither it nor the exception is kept.
            return "The connection string is not valid. Write it like mongodb://user:password@host:27017/database, "
                + "with any of : / ? # [ ] @ % in the user and the password percent-encoded.";
        }

        return Select is not null ? null : DatabaseName switch
        {
            null when ConnectionString is not null => "The connection string names no database. "
                + "Add one, as in mongodb://host/shop, or call UseDatabase.",
            { } name when name.Length is 0 or > 63 || name.Any("/\\. \"$\0".Contains) =>
                $"{Wording.Quote(name)} cannot name a database. Use 1 to 63 characters, and none of / \\ . \" $ or a space.",
            _ => null,
        };
    }

    public MongoClientSettings ClientSettings()
    {
        var settings = MongoClientSettings.FromConnectionString(ConnectionString);
        _configure?.Invoke(settings);
        return settings;
    }

    public IMongoDatabase Open(IMongoClient ownClient) => ownClient.GetDatabase(DatabaseName);

    /// <summary>The database, when it is not one of the registration's own client.</summary>
    public IMongoDatabase Find(IServiceProvider services) =>
        Select is not null ? Select(services)
            ?? throw new InvalidOperationException("The function given to UseDatabase returned null. Return a database.")
        : (Name is null ? services.GetService<IMongoDatabase>() : services.GetService<IMongoClient>()?.GetDatabase(Name))
            ?? throw new InvalidOperationException(
                "AddMongoRepositories has no server to use. "
                    + $"Call UseConnectionString, or register an {(Name is null ? nameof(IMongoDatabase) : nameof(IMongoClient))}.");
}
