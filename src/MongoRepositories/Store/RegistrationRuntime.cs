using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Store;

/// <summary>A registration in one container: what is learnt once about that container's services.</summary>
internal sealed class RegistrationRuntime(EntityModels entities, LogSettings logging, IServiceProvider services)
{
    public EntityModels Entities => entities;

    public CommandLog Log { get; } =
        new(CommandLog.LoggerOf(services), logging);

    public ConcurrentDictionary<string, IMongoCollection<BsonDocument>> Collections { get; } = [];

    public required MigrationSettings Migrations { get; init; }

    /// <summary>Null unless the registration has an outbox.</summary>
    public IEventStore? EventStore { get; set; }

    public BackgroundCloser Closer { get; } = new();

    public CallMetrics Metrics { get; } = new(services.GetService<IMeterFactory>());

    public Subscribers<IEntityListener<object>> Listeners { get; } =
        new(typeof(IEntityListener<>), typeof(BoxedListener<>), services.GetService<IServiceProviderIsService>());

    public Subscribers<IDomainEventHandler<object>> Handlers { get; } =
        new(typeof(IDomainEventHandler<>), typeof(BoxedHandler<>), services.GetService<IServiceProviderIsService>());
}
