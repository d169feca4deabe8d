using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>Runs each test twice: as written, and with each <c>...Async</c> call of a repository sent to its blocking twin.</summary>
[TestFixture(Calls.Async)]
[TestFixture(Calls.Blocking)]
public abstract class TwinTest(TwinTest.Calls calls) : DatabaseTest
{
    private readonly List<ServiceProvider> _containers = [];

    public enum Calls { Async, Blocking }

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

    protected TRepository Twin<TRepository>(TRepository repository)
        where TRepository : class => calls == Calls.Async ? repository : Blocking(repository);

    /// <summary>The repository, with each <c>...Async</c> call sent to its blocking twin.</summary>
    public static TRepository Blocking<TRepository>(TRepository repository)
        where TRepository : class
    {
        var proxy = DispatchProxy.Create<TRepository, BlockingProxy>();
        (proxy as BlockingProxy).Target = repository;
        return proxy;
    }

    protected void Store(string collection, params string[] documents) =>
        Database.GetCollection<BsonDocument>(collection).InsertMany(documents.Select(BsonDocument.Parse));

    [SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
    private class BlockingProxy : DispatchProxy
    {
        public object Target { get; set; }

        protected override object Invoke(MethodInfo targetMethod, object[] args)
        {
            if (!targetMethod.Name.EndsWith("Async", StringComparison.Ordinal))
            {
                return targetMethod.Invoke(Target, BindingFlags.DoNotWrapExceptions, null, args, null);
            }
            var types = targetMethod.GetParameters().Select(parameter => parameter.ParameterType).ToList();
            types.Remove(typeof(CancellationToken));
            var twin = targetMethod.DeclaringType.GetMethod(targetMethod.Name[..^"Async".Length], [.. types])
                ?? throw new AssertionException($"{targetMethod} has no blocking twin.");
            var result = twin.Invoke(Target, BindingFlags.DoNotWrapExceptions, null, args[..types.Count], null);
            return twin.ReturnType == typeof(void)
                ? Task.CompletedTask
                : typeof(Task).GetMethod(nameof(Task.FromResult)).MakeGenericMethod(twin.ReturnType).Invoke(null, [result]);
        }
    }
}
