using MongoDB.Driver;
using MongoRepositories.Configuration;

namespace MongoRepositories;

/// <summary>Creates repositories without a container. Keep one for each database: it holds the mapping and the plans.</summary>
public sealed class MongoRepositoryFactory
{
    private readonly Registration _registration;
    private readonly RegistrationRuntime _runtime;
    private readonly IServiceProvider _services;
    private readonly IMongoDatabase _database;

    /// <summary>Creates a factory, and checks the repositories that <paramref name="configure"/> adds.</summary>
    public MongoRepositoryFactory(IMongoDatabase database, Action<MongoRepositoriesBuilder>? configure = null)
        : this(database, configure, new NoServices())
    {
    }

    /// <summary>The same, with services for base classes, fragments, query filters, listeners and auditing.</summary>
    public MongoRepositoryFactory(IMongoDatabase database, Action<MongoRepositoriesBuilder>? configure, IServiceProvider services)
    {
        ArgumentNullException.ThrowIfNull(database);
        ArgumentNullException.ThrowIfNull(services);
        var settings = new MongoRepositoriesBuilder();
        configure?.Invoke(settings);
        var host = settings.ReadHostSettings();
        _registration = new Registration(
            settings,
            host.Source.IsGiven
                ? ["MongoRepositoryFactory is given its database. Leave out UseConnectionString and UseDatabase."]
                : []);
        _registration.LogWarningsTo(services);
        (_runtime, _services, _database) = (_registration.CreateRuntime(services, host), services, database);
        _runtime.EventStore = settings.Outbox is { } outbox ? OutboxServices.InFactory(_runtime, outbox, services, database) : null;
        Template = new MongoTemplate(NewScope());
        Transactions = new MongoTransactions(NewScope().Handle);
    }

    /// <summary>The template, with this factory's database and mapping.</summary>
    public IMongoTemplate Template { get; }

    /// <summary>Transactions on the database's client.</summary>
    public IMongoTransactions Transactions { get; }

    /// <summary>Creates a repository. Its interface need not have been added.</summary>
    /// <exception cref="RepositoryDefinitionException">The interface or its entity is wrong.</exception>
    public TRepository Create<TRepository>()
        where TRepository : class => (TRepository)_registration.Repository(typeof(TRepository)).Create(NewScope());

    private DatabaseScope NewScope() => new(_runtime, _services, _database);
}
