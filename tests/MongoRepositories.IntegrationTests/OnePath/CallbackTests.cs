using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.OnePath;

/// <summary>The user's code runs outside a command, with its own calls as it wrote them, and sees nothing that a filter hides.</summary>
public sealed class CallbackTests : DatabaseTest
{
    [SetUp]
    public void StoreNotes()
    {
        Store("note", "{ _id: 1 }", "{ _id: 2 }", "{ _id: 3 }");
        Store("guest", "{ _id: 1 }", "{ _id: 2 }");
    }

    [Test]
    public async Task A_query_filter_can_read_while_LINQ_runs_in_a_transaction()
    {
        using var services = Container(mongo => mongo.AddQueryFilter<Note>(scope =>
        {
            var ids = scope.GetRequiredService<IGuests>().FindAll().Select(guest => guest.Id).ToList();
            return note => ids.Contains(note.Id);
        }));
        var notes = services.GetRequiredService<INotes>().AsQueryable();

        var counts = await services.GetRequiredService<IMongoTransactions>().RunAsync(async token =>
            ((await notes.ToListAsync(token)).Count, notes.Count(), notes.Max(note => note.Id)));

        Assert.That(counts, Is.EqualTo((2, 2, 2)));
    }

    [Test]
    public async Task A_listener_can_read_while_LINQ_runs_in_a_transaction()
    {
        using var services = Container(_ => { }, more => more.AddSingleton<IEntityListener<Note>, GuestCounter>());
        var notes = services.GetRequiredService<INotes>().AsQueryable();

        await services.GetRequiredService<IMongoTransactions>().RunAsync(async token =>
        {
            await notes.ToListAsync(token);
            await notes.Select(note => new { Whole = note }).ToListAsync(token);
            _ = notes.First();
        });

        Assert.That(((GuestCounter)services.GetRequiredService<IEntityListener<Note>>()).Counts, Has.Count.EqualTo(7).And.All.EqualTo(2));
    }

    [Test]
    public void A_callbacks_own_asynchronous_call_does_not_block_under_a_blocking_caller()
    {
        var slow = new SlowCalls();
        using var services = Container(
            mongo => mongo.AddInterceptor<SlowCalls>().AddQueryFilter<Note>(_ =>
            {
                slow.Start("filter");
                return _ => true;
            }),
            more => more.AddSingleton(slow).AddSingleton<IEntityListener<Note>>(slow).AddSingleton<IDomainEventHandler<string>>(slow));
        slow.Guests = new MongoRepositoryFactory(Database).Create<IGuests>();

        services.GetRequiredService<INotes>().Save(new Note(1) { Events = { "saved" } });
        services.GetRequiredService<IMongoTemplate>().Execute((_, _) => slow.Start("callback"));

        Assert.That(slow.StillRunning, Is.EquivalentTo(["interceptor", "filter", "listener", "handler", "callback"]));
        Task.WaitAll(slow.Calls);
    }

    [TestCase("{ _id: 1, tenant: 'a', author: 'someone of a' }", null)]
    [TestCase("{ _id: 1, tenant: 'b', author: 'someone of b' }", "someone of b")]
    public void A_listener_sees_the_creator_only_of_a_visible_document(string stored, string seen)
    {
        Store("deed", stored);
        var (spy, deed) = (new Spy(), new Deed { Id = 1, Tenant = "b" });
        using var services = Container(
            mongo => mongo.AddQueryFilter<Deed>(_ => one => one.Tenant == "b"), more => more.AddSingleton<IEntityListener<Deed>>(spy));

        Assert.That(
            () => services.GetRequiredService<IMongoTemplate>().Save(deed),
            seen is null ? Throws.TypeOf<DuplicateKeyException>() : Throws.Nothing);

        Assert.That(spy.Authors, Is.EqualTo(new[] { seen }));
        AssertStored("deed", stored);
    }

    private ServiceProvider Container(Action<MongoRepositoriesBuilder> configure, Action<IServiceCollection> addServices = null)
    {
        var services = new ServiceCollection();
        addServices?.Invoke(services);
        return services
            .AddMongoRepositories(mongo => configure(mongo.UseDatabase(_ => Database).AddRepository<INotes>().AddRepository<IGuests>()))
            .BuildServiceProvider();
    }

    public interface INotes : IMongoRepository<Note, int>;

    public interface IGuests : IMongoRepository<Guest, int>
    {
        [Query("{ Id: 1, $where: 'sleep(300) || true' }")]
        Task<List<Guest>> SlowAsync();
    }

    public sealed record Guest(int Id);

    public sealed record Note(int Id)
    {
        [DomainEvents]
        public List<string> Events { get; } = [];
    }

    public sealed class Deed
    {
        public int Id { get; set; }
        public string Tenant { get; set; }
        [CreatedBy] public string Author { get; set; }
    }

    private sealed class Spy : IEntityListener<Deed>
    {
        public List<string> Authors { get; } = [];

        public ValueTask BeforeSaveAsync(Deed entity, BsonDocument document, CancellationToken cancellationToken)
        {
            Authors.Add(entity.Author);
            return default;
        }
    }

    public sealed class GuestCounter(IGuests guests) : IEntityListener<Note>
    {
        public List<long> Counts { get; } = [];

        public async ValueTask AfterLoadAsync(BsonDocument document, CancellationToken cancellationToken) =>
            Counts.Add(await guests.CountAsync(cancellationToken));
    }

    /// <summary>A call that blocks has ended when it returns its task.</summary>
    public sealed class SlowCalls : IEntityListener<Note>, IDomainEventHandler<string>, IRepositoryInterceptor
    {
        public IGuests Guests { get; set; }
        public List<Task> Calls { get; } = [];
        public List<string> StillRunning { get; } = [];

        public bool Start(string caller)
        {
            Calls.Add(Guests.SlowAsync());
            StillRunning.AddRange(Calls[^1].IsCompleted ? [] : [caller]);
            return true;
        }

        public ValueTask AfterSaveAsync(Note entity, CancellationToken cancellationToken) => new(Task.FromResult(Start("listener")));

        public ValueTask HandleAsync(string domainEvent, CancellationToken cancellationToken) => new(Task.FromResult(Start("handler")));

        public ValueTask<object> InterceptAsync(RepositoryCall call, Func<ValueTask<object>> proceed)
        {
            Start("interceptor");
            return proceed();
        }
    }
}
