using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace MongoRepositories.Execution;

/// <summary>A registration in one container: what is learnt once about that container's services.</summary>
internal sealed class DataRuntime(DataModel model, IServiceProvider services)
{
    public DataModel Model => model;

    public CommandLog Log { get; } =
        new(services.GetService<ILoggerFactory>()?.CreateLogger(CommandLog.Category) ?? NullLogger.Instance, model.Logging);

    public CollectionHandles Collections { get; } = new();

    public CallMetrics Metrics { get; } = new(services.GetService<IMeterFactory>());

    public Subscribers<IEntityListener<object>> Listeners { get; } =
        new(typeof(IEntityListener<>), typeof(BoxedListener<>), services.GetService<IServiceProviderIsService>());

    public Subscribers<IDomainEventHandler<object>> Handlers { get; } =
        new(typeof(IDomainEventHandler<>), typeof(BoxedHandler<>), services.GetService<IServiceProviderIsService>());
}
