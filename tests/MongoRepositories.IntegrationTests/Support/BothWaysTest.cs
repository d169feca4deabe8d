using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.IntegrationTests.Support;

public enum Way { Blocking, Async }

/// <summary>
/// Runs each test of a fixture twice: through the asynchronous members, and through the blocking ones. Write the test with the
/// <c>...Async</c> members of what <see cref="Create"/>, <see cref="Resolve"/> or <see cref="Twin"/> gives.
/// </summary>
[TestFixture(Way.Blocking)]
[TestFixture(Way.Async)]
public abstract class BothWaysTest(Way way) : DatabaseTest
{
    private readonly List<ServiceProvider> _containers = [];

    /// <summary>What the repositories of <see cref="Factory"/> can resolve. Add to it before creating one.</summary>
    protected IServiceCollection Services { get; private set; }

    protected bool IsBlocking => way == Way.Blocking;

    [SetUp]
    public void ForgetServices() => Services = new ServiceCollection();

    [TearDown]
    public void DisposeContainers()
    {
        _containers.ForEach(container => container.Dispose());
        _containers.Clear();
    }

    protected TRepository Create<TRepository>(Action<MongoRepositoriesBuilder> configure = null)
        where TRepository : class => Twin(new MongoRepositoryFactory(Database, configure).Create<TRepository>());

    /// <summary>A validating container whose repositories use the test's database.</summary>
    protected ServiceProvider Container(Action<MongoRepositoriesBuilder> configure, Action<IServiceCollection> addServices = null)
    {
        var services = new ServiceCollection();
        addServices?.Invoke(services);
        services.AddMongoRepositories(mongo => configure(mongo.UseDatabase(_ => Database)));
        _containers.Add(services.BuildServiceProvider(new ServiceProviderOptions { ValidateScopes = true, ValidateOnBuild = true }));
        return _containers[^1];
    }

    protected TRepository Resolve<TRepository>(IServiceProvider services)
        where TRepository : class => Twin(services.GetRequiredService<TRepository>());

    /// <summary>A repository or a template whose <c>...Async</c> calls go to the blocking members in the blocking run.</summary>
    protected TRepository Twin<TRepository>(TRepository repository)
        where TRepository : class => IsBlocking ? BlockingProxy.Over(repository) : repository;

    protected Task InTransactionAsync(IMongoTransactions transactions, Func<Task> work) =>
        Either(() => transactions.Run(() => work().GetAwaiter().GetResult()), () => transactions.RunAsync(_ => work()));

    protected MongoRepositoryFactory Factory(Action<MongoRepositoriesBuilder>? configure = null) =>
        new(Database, configure, Services.BuildServiceProvider());

    protected IMongoRepository<T, TId> Repository<T, TId>(Action<MongoRepositoriesBuilder>? configure = null)
        where T : class => Factory(configure).Create<IMongoRepository<T, TId>>();

    protected async Task<T> Save<T, TId>(IMongoRepository<T, TId> repository, T entity)
        where T : class => IsBlocking ? repository.Save(entity) : await repository.SaveAsync(entity);

    protected async Task<IReadOnlyList<T>> SaveAll<T, TId>(IMongoRepository<T, TId> repository, params T[] entities)
        where T : class => IsBlocking ? repository.SaveAll(entities) : await repository.SaveAllAsync(entities);

    protected async Task<T> Insert<T, TId>(IMongoRepository<T, TId> repository, T entity)
        where T : class => IsBlocking ? repository.Insert(entity) : await repository.InsertAsync(entity);

    protected async Task<T?> Find<T, TId>(IMongoRepository<T, TId> repository, TId id)
        where T : class => IsBlocking ? repository.FindById(id) : await repository.FindByIdAsync(id);

    protected async Task<IReadOnlyList<T>> FindAll<T, TId>(IMongoRepository<T, TId> repository)
        where T : class => IsBlocking ? repository.FindAll(Sort.By("Id")) : await repository.FindAllAsync(Sort.By("Id"));

    protected Task Delete<T, TId>(IMongoRepository<T, TId> repository, T entity)
        where T : class => Either(() => repository.Delete(entity), () => repository.DeleteAsync(entity));

    protected Task DeleteAll<T, TId>(IMongoRepository<T, TId> repository, params T[] entities)
        where T : class => Either(() => repository.DeleteAll(entities), () => repository.DeleteAllAsync(entities));

    protected async Task Either(Action blocking, Func<Task> awaited)
    {
        if (IsBlocking)
        {
            blocking();
        }
        else
        {
            await awaited();
        }
    }
}
