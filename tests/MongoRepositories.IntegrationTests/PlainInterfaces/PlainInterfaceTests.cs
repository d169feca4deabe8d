using System.Diagnostics;
using System.Linq.Expressions;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.PlainInterfaces;

public class PlainInterfaceTests : DatabaseTest
{
    private static readonly Pilot Ann = new(1, "Ann", 30);
    private static readonly Pilot Bob = new(2, "Bob", 40);

    [Test]
    public async Task Built_in_members_are_found_by_name_whatever_their_token_parameters_and_result()
    {
        var pilots = Create();

        await pilots.SaveAsync(Ann);
        pilots.Insert(Bob);
        await pilots.SaveAll([new(3, "Cy", 50), new(4, "Di", 60)], CancellationToken.None);

        Assert.That(() => pilots.Insert(Bob), Throws.TypeOf<DuplicateKeyException>());
        Assert.That(await pilots.FindByIdAsync(1), Is.EqualTo(Ann));
        Assert.That(await pilots.ExistsById(9), Is.False);
        Assert.That(pilots.FindAll(), Has.Length.EqualTo(4));
        Assert.That(await pilots.FindAllAsync(pilot => pilot.Age < 35), Is.EqualTo(new[] { Ann }));
        Assert.That(pilots.FindAllById([2, 9]), Is.EqualTo(new[] { Bob }));
        Assert.That(await pilots.CountAsync(pilot => pilot.Age > 35), Is.EqualTo(3));
        Assert.That(pilots.Patch(1, new Birthday(31)), Is.EqualTo(Ann with { Age = 31 }));
        Assert.That(pilots.FindByName("Bob"), Is.EqualTo(Bob));
        Assert.That(pilots.Knows("Cy"), Is.True);

        await pilots.Delete(Bob);
        Assert.That(new[] { pilots.DeleteById(3), pilots.DeleteById(3), pilots.Count() }, Is.EqualTo(new[] { 1, 0, 2 }));
        Assert.That(new[] { pilots.DeleteAll(), pilots.DeleteAll() }, Is.EqualTo(new[] { true, false }));
    }

    [Test]
    public void The_base_repository_serves_a_member_with_another_result()
    {
        var pilots = Create(mongo => mongo.UseBaseRepository(typeof(Keeping<,>)));
        pilots.Insert(Ann);

        Assert.That(pilots.DeleteById(1), Is.Zero);
        Assert.That(Stored("pilot"), Has.Count.EqualTo(1));
    }

    [Test, NonParallelizable]
    public void Query_filters_interceptors_and_spans_apply()
    {
        List<string> spans = [];
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "MongoRepositories",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = span => spans.Add(span.DisplayName),
        };
        Create().Insert(Ann);
        Create().Insert(Bob);
        ActivitySource.AddActivityListener(listener);

        var pilots = Create(mongo => mongo.AddQueryFilter<Pilot>(_ => pilot => pilot.Age > 35).AddInterceptor<AddingTen>());

        Assert.That(pilots.Count(), Is.EqualTo(11));
        Assert.That(spans, Does.Contain("IPilots.Count"));
    }

    [Test]
    public void Scanning_finds_a_fragment_and_passes_over_a_fake_of_the_whole_interface()
    {
        var roster = new MongoRepositoryFactory(Database, mongo => mongo
            .Strict().AddRepositoriesFromAssemblyOf<Pilot>(_ => false).AddRepository<IRoster, Pilot, int>()).Create<IRoster>();

        roster.Save(Ann);

        Assert.That(roster.Where(), Is.EqualTo("pilot"));
        Assert.That(Stored("pilot"), Has.Count.EqualTo(1));
    }

    [Test]
    public void A_second_keyed_registration_has_its_own_database_and_can_be_inspected()
    {
        var other = Client.GetDatabase(NewDatabaseName());
        using var services = new ServiceCollection()
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepository<IStore<Pilot, int>, Pilot, int>())
            .AddMongoRepositories(mongo => mongo.UseDatabase(_ => other).UseServiceKey("other").AddRepository<IPilots, Pilot, int>())
            .BuildServiceProvider();

        services.GetRequiredService<IPilots>().Insert(Ann);

        Assert.That(services.GetRequiredService<IStore<Pilot, int>>().Count(), Is.Zero);
        Assert.That(other.GetCollection<Pilot>("pilot").CountDocuments("{}"), Is.EqualTo(1));
        var inspector = RepositoryInspector.For(services);
        Assert.That(inspector.Describe<IPilots>(pilots => pilots.FindByName("Ann")).ToString(), Does.Contain("Ann"));
        Assert.That(inspector.FindUnindexedMethods().Select(advice => advice.Method.Name), Is.EqualTo(new[] { "FindByName" }));
    }

    [Test]
    public void FindById_means_the_id_where_another_property_is_called_Id()
    {
        var planes = new MongoRepositoryFactory(Database, mongo => mongo.AddRepository<IPlanes, Plane, string>()).Create<IPlanes>();
        Store("plane", "{ _id: 'a', number: 'b' }", "{ _id: 'b', number: 'a' }");

        Assert.That(planes.FindById("a"), Is.EqualTo(new Plane("a", "b")));
        AssertRefused(mongo => mongo.AddRepository<IPlaneLists, Plane, string>(), "IPlaneLists.FindById", "Plane.Id, which is not the id");
    }

    [Test]
    public void What_fits_nothing_is_refused_at_registration()
    {
        AssertRefused(
            mongo => mongo.AddRepository<IWrong, Pilot, int>(),
            "IWrong.Add", "name it after a built-in member", "IWrong.FindByNmae", "IWrong.Save", "IWrong.FindById", "IWrong.Delete:",
            "IWrong.DeleteAll:");
        AssertRefused(mongo => mongo.AddRepository<IRoster, Pilot, long>(), "declares the id as long");
        AssertRefused(mongo => mongo.AddRepository<IRoster>(), "AddRepository<TRepository, T, TId>()");
        AssertRefused(mongo => mongo.AddRepository<FakeRoster, Pilot, int>(), "Make it an interface");
        AssertRefused(mongo => mongo.AddRepository<IPlanes, Plane, string>().AddRepository<IPlanes, Pilot, int>(), "one entity");
        AssertRefused(mongo => mongo.AddRepository<IMongoRepository<Plane, string>, Pilot, int>(), "one entity");
        AssertRefused(mongo => mongo.AddRepository<IPredicateExecutor<Plane>, Pilot, int>(), "one entity");
    }

    private static void AssertRefused(Action<MongoRepositoriesBuilder> configure, params string[] parts)
    {
        var message = Assert.Throws<RepositoryDefinitionException>(() => _ = new RepositoryInspector(configure)).Message;
        Assert.That(parts.Where(part => !message.Contains(part, StringComparison.Ordinal)), Is.Empty, message);
    }

    private IPilots Create(Action<MongoRepositoriesBuilder> configure = null) => new MongoRepositoryFactory(Database, mongo =>
    {
        mongo.AddRepository<IPilots, Pilot, int>();
        configure?.Invoke(mongo);
    }).Create<IPilots>();

    public record Pilot(int Id, string Name, int Age);

    public record Birthday(int Age);

    public record Plane([Id] string Code, [Field("number")] string Id);

    public interface IStore<T, TKey>
    {
        Task SaveAsync(T item);

        void Insert(T item);

        ValueTask SaveAll(List<T> items, CancellationToken token);

        ValueTask<T> FindByIdAsync(TKey key);

        Task<bool> ExistsById(TKey key);

        T[] FindAll();

        Task<List<T>> FindAllAsync(Expression<Func<T, bool>> where, CancellationToken token = default);

        IEnumerable<T> FindAllById(TKey[] keys);

        int Count();

        Task<int> CountAsync(Expression<Func<T, bool>> where);

        Task Delete(T item);

        int DeleteById(TKey key);

        bool DeleteAll();
    }

    public interface IPilots : IStore<Pilot, int>
    {
        Pilot Patch(int pilot, Birthday birthday);

        Pilot FindByName(string name);

        bool Knows(string name) => FindByName(name) is not null;
    }

    public interface IPlace
    {
        string Where();
    }

    public interface IRoster : IPlace
    {
        void Save(Pilot pilot);
    }

    public interface IPlanes
    {
        Plane FindById(string code);
    }

    public interface IPlaneLists
    {
        List<Plane> FindById(string code);
    }

    public interface IWrong
    {
        void Add(Pilot pilot);

        Pilot FindByNmae(string name);

        int Save(Pilot pilot);

        Pilot FindById(Guid id);

        void Delete(int id);

        void DeleteAll(int[] ids);
    }

    public class Place(RepositoryContext<Pilot, int> context) : IPlace
    {
        public string Where() => context.CollectionName;
    }

    public class FakeRoster : IRoster
    {
        public string Where() => "memory";

        public void Save(Pilot pilot)
        {
        }
    }

    public class Keeping<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context)
        where T : class
    {
        public override Task<bool> DeleteByIdAsync(TId id, CancellationToken cancellationToken = default) => Task.FromResult(false);
    }

    public class AddingTen : IRepositoryInterceptor
    {
        public async ValueTask<object> InterceptAsync(RepositoryCall call, Func<ValueTask<object>> proceed) => (int)await proceed() + 10;
    }
}
