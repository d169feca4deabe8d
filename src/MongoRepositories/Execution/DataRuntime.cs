using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.Execution;

/// <summary>A registration in one container: what is learnt once about that container's services.</summary>
internal sealed class DataRuntime(DataModel model, IServiceProvider services)
{
    public DataModel Model => model;

    public Subscribers<IEntityListener<object>> Listeners { get; } =
        new(typeof(IEntityListener<>), typeof(BoxedListener<>), services.GetService<IServiceProviderIsService>());

    public Subscribers<IDomainEventHandler<object>> Handlers { get; } =
        new(typeof(IDomainEventHandler<>), typeof(BoxedHandler<>), services.GetService<IServiceProviderIsService>());
}
