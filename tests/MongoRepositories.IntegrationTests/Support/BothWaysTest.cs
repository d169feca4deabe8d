using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Support;

public enum Way { Blocking, Async }

/// <summary>Runs each test of a fixture twice: through the blocking members of a repository, and through the asynchronous ones.</summary>
[TestFixture(Way.Blocking)]
[TestFixture(Way.Async)]
public abstract class BothWaysTest(Way way) : DatabaseTest
{
    /// <summary>What the repositories can resolve. Add to it before creating one.</summary>
    protected IServiceCollection Services { get; private set; }

    protected bool IsBlocking => way == Way.Blocking;

    [SetUp]
    public void ForgetServices() => Services = new ServiceCollection();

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

    /// <summary>Stores documents as another program would, and forgets the commands so far.</summary>
    protected void Store(string collection, params IEnumerable<string> documents)
    {
        Database.GetCollection<BsonDocument>(collection).InsertMany(documents.Select(BsonDocument.Parse));
        Commands.Clear();
    }

    protected void AssertStored(string collection, params string[] documents) => Assert.That(
        Stored(collection).Select(document => document.ToJson()), Is.EqualTo(documents.Select(json => BsonDocument.Parse(json).ToJson())));
}
