using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Customizing;

public class FragmentTests(Way way) : BothWaysTest(way)
{
    public interface IStarTotals
    {
        Task<int> SumStarsAsync();

        int SumStars();
    }

    public interface ICensus<T>
    {
        string Census();
    }

    public interface IGreeting
    {
        string Greeting { get; }

        bool TryGreet(string name, out string greeting);
    }

    public interface IFixedCount
    {
        Task<long> CountAsync(CancellationToken cancellationToken = default);
    }

    public interface IInheritedFixedCount : IFixedCount;

    public interface ITagQueries
    {
        int CountById(int id);
    }

    public interface IQueriedTags : IRepository<Tag, int>, ITagQueries;

    public interface IRichNotes : IMongoRepository<Note, string>, IStarTotals, ICensus<Note>
    {
        int CountByStars(int stars);
    }

    public interface IRichTags : IMongoRepository<Tag, int>, ICensus<Tag>;

    public interface IGreetingTags : IRepository<Tag, int>, IGreeting;

    public interface IMiscountedTags : IMongoRepository<Tag, int>, IInheritedFixedCount;

    [SetUp]
    public void StoreDocuments()
    {
        Store("note", "{ stars: 2 }", "{ stars: 3 }");
        Store("tag", "{ _id: 1 }");
    }

    [Test]
    public async Task Fragments_added_by_hand_sit_beside_derived_and_built_in_methods()
    {
        var notes = Create<IRichNotes>(
            mongo => mongo.AddFragment<IStarTotals, StarTotals>().AddFragment(typeof(ICensus<>), typeof(Counter<>)));

        Assert.That((await notes.SumStarsAsync(), notes.Census()), Is.EqualTo((5, "2 of Note")));
        Assert.That((notes.CountByStars(3), await notes.CountAsync()), Is.EqualTo((1, 2L)));
    }

    [Test]
    public async Task Scanning_finds_fragments_and_closes_a_generic_one_for_each_entity()
    {
        var container = Container(
            mongo => mongo.AddRepositoriesFromAssemblyOf<Note>(type => type == typeof(IRichNotes) || type == typeof(IRichTags)));

        Assert.That(await Resolve<IRichNotes>(container).SumStarsAsync(), Is.EqualTo(5));
        Assert.That(
            (Resolve<IRichNotes>(container).Census(), Resolve<IRichTags>(container).Census()),
            Is.EqualTo(("2 of Note", "1 of Tag")));
    }

    [Test]
    public void A_fragment_takes_services_and_may_have_properties_and_out_parameters()
    {
        using var scope = Container(
            mongo => mongo.AddRepository<IGreetingTags>().AddFragment<IGreeting, Polite>(),
            services => services.AddScoped(_ => new Visitor { Name = "Ada" })).CreateScope();
        var tags = scope.ServiceProvider.GetRequiredService<IGreetingTags>();

        Assert.That(tags.Greeting, Is.EqualTo("Hello, Ada"));
        Assert.That((tags.TryGreet("Grace", out var greeting), greeting), Is.EqualTo((true, "Hello, Grace")));
    }

    [Test]
    public void Two_implementations_found_by_scanning_are_an_error_that_adding_one_by_hand_settles()
    {
        static void Scan(MongoRepositoriesBuilder mongo) =>
            mongo.AddRepositoriesFromAssemblyOf<Note>(type => type == typeof(IGreetingTags));

        var error = Assert.Throws<RepositoryDefinitionException>(() => Container(Scan));
        var settled = Container(mongo => Scan(mongo.AddFragment<IGreeting, Curt>()));

        Assert.That(error.Message, Does.Contain(nameof(Polite)).And.Contain(nameof(Curt)).And.Contain("AddFragment"));
        Assert.That(settled.GetRequiredService<IGreetingTags>().Greeting, Is.EqualTo("Hi"));
    }

    [Test]
    public async Task A_fragment_replaces_a_built_in_member_and_its_blocking_twin()
    {
        ICrudRepository<Tag, int> tags = Create<IMiscountedTags>(mongo => mongo.AddFragment<IInheritedFixedCount, FixedCount>());

        Assert.That(await tags.CountAsync(), Is.EqualTo(42));
    }

    [Test]
    public async Task A_fragment_sees_only_what_the_query_filters_allow()
    {
        var notes = Create<IRichNotes>(mongo => mongo
            .AddFragment<IStarTotals, StarTotals>()
            .AddFragment(typeof(ICensus<>), typeof(Counter<>))
            .AddQueryFilter<Note>(_ => note => note.Stars > 2));

        Assert.That((await notes.SumStarsAsync(), notes.Census()), Is.EqualTo((3, "1 of Note")));
    }

    [Test]
    public void Scanning_does_not_take_a_decorator_for_a_fragment()
    {
        var container = Container(
            mongo => mongo.AddRepositoriesFromAssemblyOf<Note>(type => type == typeof(IQueriedTags)),
            services => services.AddTransient<ITagQueries>(provider => new Doubling(provider.GetRequiredService<IQueriedTags>())));

        Assert.That(container.GetRequiredService<ITagQueries>().CountById(1), Is.EqualTo(2));
    }

    [Test]
    public void A_disposable_fragment_is_disposed_with_its_scope()
    {
        var journal = new Journal();
        var container = Container(
            mongo => mongo.AddRepository<IMiscountedTags>().AddFragment<IInheritedFixedCount, FixedCount>(),
            services => services.AddSingleton(journal));

        using (var scope = container.CreateScope())
        {
            scope.ServiceProvider.GetRequiredService<IMiscountedTags>().Count();
            Assert.That(journal, Is.Empty);
        }

        Assert.That(journal, Is.EqualTo(new[] { "disposed" }));
    }

    public sealed class Doubling(ITagQueries inner) : ITagQueries
    {
        public int CountById(int id) => 2 * inner.CountById(id);
    }

    internal sealed class StarTotals(RepositoryContext<Note, string> context) : IStarTotals
    {
        public async Task<int> SumStarsAsync() => (await context.Template.FindAsync(FilterDefinition<Note>.Empty)).Sum(note => note.Stars);

        public int SumStars() => context.Template.AsQueryable<Note>().Sum(note => note.Stars);
    }

    public sealed class Counter<T>(IMongoTemplate template) : ICensus<T> where T : class
    {
        string ICensus<T>.Census() => $"{template.AsQueryable<T>().Count()} of {typeof(T).Name}";
    }

    public sealed class Polite(Visitor visitor) : IGreeting
    {
        public string Greeting => $"Hello, {visitor.Name}";

        public bool TryGreet(string name, out string greeting) => (greeting = $"Hello, {name}") is not null;
    }

    public sealed class Curt : IGreeting
    {
        public string Greeting => "Hi";

        public bool TryGreet(string name, out string greeting) => (greeting = null) is not null;
    }

    public sealed class FixedCount(Journal journal = null) : IInheritedFixedCount, IDisposable
    {
        public void Dispose() => journal?.Add("disposed");

        public Task<long> CountAsync(CancellationToken cancellationToken = default) => Task.FromResult(42L);
    }
}
