using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.IntegrationTests.Listeners;

public sealed class DomainEventTests(Way way) : BothWaysTest(way)
{
    private List<string> _heard;

    [SetUp]
    public void AddHandler()
    {
        _heard = [];
        On<Happened>(happened => _heard.Add(happened.What));
    }

    [Test]
    public async Task Events_are_published_once_after_each_kind_of_write_and_are_not_stored()
    {
        var (orders, order) = (Repository<Order, int>(), new Order("a", "a"));

        await Insert(orders, order);
        await Save(orders, order);
        order.Events.Add(new Happened("b"));
        await SaveAll(orders, order, order);
        AssertStored("order", "{ _id: 1, v: 4 }");
        order.Events.Add(new Happened("c"));
        await Delete(orders, order);
        await DeleteAll(Repository<Parcel, int>(), new Parcel(1).Raise("d"));

        Assert.That(_heard, Is.EqualTo(new[] { "a", "a", "b", "c", "d" }));
        Assert.That(order.Events, Is.Empty);
    }

    [Test]
    public async Task Handlers_of_an_interface_hear_too_and_find_the_write_done()
    {
        On<IOrderEvent>(_ => _heard.Add($"{Stored("order").Count} stored"));

        await Save(Repository<Order, int>(), new Order("a"));

        Assert.That(_heard, Is.EqualTo(new[] { "a", "1 stored" }));
    }

    [Test]
    public void A_failed_write_publishes_nothing_and_keeps_the_events_but_the_rest_of_its_batch_publishes()
    {
        var (orders, stale) = (Repository<Order, int>(), new Order("stale") { V = 5 });

        Assert.ThrowsAsync<OptimisticLockingException>(() => Save(orders, stale));
        Assert.ThrowsAsync<OptimisticLockingException>(() => Delete(orders, stale));
        Assert.ThrowsAsync<OptimisticLockingException>(() => SaveAll(orders, stale, new Order("saved") { Id = 2 }));
        Assert.ThrowsAsync<OptimisticLockingException>(() => DeleteAll(orders, stale, new Order("deleted") { Id = 2, V = 1 }));

        Assert.That(_heard, Is.EqualTo(new[] { "saved", "deleted" }));
        Assert.That(stale.Events, Has.Count.EqualTo(1));
    }

    [Test]
    public async Task After_a_handler_throws_the_next_save_goes_on_from_that_handler()
    {
        var failures = 2;
        On<Happened>(happened => _heard.Add(happened.What == "b" && failures-- > 0 ? throw new FormatException() : happened.What + "2"));
        var (orders, order) = (Repository<Order, int>(), new Order("a", "b", "c"));

        Assert.ThrowsAsync<FormatException>(() => Save(orders, order));
        Assert.ThrowsAsync<FormatException>(() => Save(orders, order));
        Assert.That(order.Events, Has.Count.EqualTo(3));
        await Save(orders, order);

        Assert.That(_heard, Is.EqualTo(new[] { "a", "a2", "b", "b2", "c", "c2" }));
        Assert.That((order.Events.Count, order.V), Is.EqualTo((0, 3)));
    }

    [Test]
    public async Task An_equal_event_that_is_raised_after_a_failure_was_given_up_is_a_new_event()
    {
        var failures = 1;
        On<Happened>(_ => _heard.Add(failures-- > 0 ? throw new FormatException() : "second"));
        var (orders, order) = (Repository<Order, int>(), new Order("a"));
        Assert.ThrowsAsync<FormatException>(() => Save(orders, order));

        order.Events[0] = new Happened("a");
        await Save(orders, order);

        Assert.That(_heard, Is.EqualTo(new[] { "a", "a", "second" }));
    }

    [Test]
    public void A_handler_that_throws_for_one_entity_does_not_hold_back_the_others()
    {
        On<Happened>(happened => _ = happened.What == "a" ? throw new FormatException() : 0);

        Assert.ThrowsAsync<FormatException>(() => SaveAll(Repository<Order, int>(), new Order("a"), new Order("b") { Id = 2 }));

        Assert.That(_heard, Is.EqualTo(new[] { "a", "b" }));
    }

    [Test]
    public async Task The_events_of_an_immutable_entity_are_cleared_on_the_copy_and_on_the_original()
    {
        var failures = 1;
        On<Happened>(_ => _heard.Add(failures-- > 0 ? throw new FormatException() : "second"));
        var (parcels, parcel) = (Repository<Parcel, int>(), new Parcel(1).Raise("a"));

        Assert.ThrowsAsync<FormatException>(() => Save(parcels, parcel));
        var saved = await Save(parcels, parcel);
        await SaveAll(parcels, parcel, saved);

        Assert.That(_heard, Is.EqualTo(new[] { "a", "second" }));
    }

    [Test]
    public async Task A_handler_can_raise_more_events_and_save_the_same_entity()
    {
        var order = new Order("a", "b");
        IMongoRepository<Order, int> orders = null;
        OnAsync<Happened>(async happened =>
        {
            if (happened.What == "a")
            {
                order.Events.Add(new Happened("c"));
                await Save(orders, order);
            }
        });

        await Save(orders = Repository<Order, int>(), order);

        Assert.That(_heard, Is.EqualTo(new[] { "a", "b", "c" }));
        Assert.That(order.Events, Is.Empty);
    }

    [Test]
    public async Task A_handler_can_save_a_copy_of_an_immutable_entity_with_more_events()
    {
        var parcel = new Parcel(1).Raise("a");
        IMongoRepository<Parcel, int> parcels = null;
        OnAsync<Happened>(happened => happened.What == "a" && _heard.Count < 5 ? Save(parcels, parcel.Raise("b")) : Task.CompletedTask);

        await Save(parcels = Repository<Parcel, int>(), parcel);

        Assert.That(_heard, Is.EqualTo(new[] { "a", "b" }));
    }

    [Test]
    public async Task Work_that_a_handler_left_running_publishes_the_events_of_its_own_save()
    {
        var (order, later) = (new Order("a"), new TaskCompletionSource());
        IMongoRepository<Order, int> orders = null;
        Task? work = null;
        On<Happened>(_ => work ??= Task.Run(async () =>
        {
            await later.Task;
            order.Events.Add(new Happened("b"));
            await Save(orders, order);
        }));

        await Save(orders = Repository<Order, int>(), order);
        later.SetResult();
        await work;

        Assert.That(_heard, Is.EqualTo(new[] { "a", "b" }));
    }

    [Test]
    public void Events_that_could_not_be_cleared_are_an_error()
    {
        var readOnly = Assert.Throws<RepositoryDefinitionException>(() => Repository<NeverCleared, int>());
        var returned = Assert.Throws<RepositoryDefinitionException>(() => Repository<ClearedOnACopy, int>());
        var copied = Assert.ThrowsAsync<InvalidOperationException>(() => Save(Repository<HandsOutCopies, int>(), new(1)));

        Assert.That(new[] { readOnly.Message, copied.Message }, Is.All.Contain("nothing clears [DomainEvents] Events"));
        Assert.That(returned.Message, Does.Contain("Cleared must take no parameters and return void"));
    }

    [Test]
    public async Task A_second_member_with_events_is_an_error_but_an_override_is_not()
    {
        await Save(Repository<Overriding, int>(), new(1));

        Assert.That(_heard, Is.EqualTo(["a"]));
        Assert.That(
            () => Repository<HasTwoLists, int>(),
            Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("More and Events are each marked [DomainEvents]"));
    }

    private void On<TEvent>(Action<TEvent> handle) => OnAsync<TEvent>(domainEvent =>
    {
        handle(domainEvent);
        return Task.CompletedTask;
    });

    private void OnAsync<TEvent>(Func<TEvent, Task> handle) =>
        Services.AddSingleton<IDomainEventHandler<TEvent>>(new Handler<TEvent>(handle));

    public record Aggregate(int Id)
    {
        [DomainEvents]
        public virtual List<object> Events { get; } = [];
    }

    public sealed record Overriding(int Id) : Aggregate(Id)
    {
        public override List<object> Events { get; } = [new Happened("a")];
    }

    public sealed record HasTwoLists(int Id) : Aggregate(Id)
    {
        [DomainEvents]
        public List<object> More { get; } = [];
    }

    public sealed record NeverCleared(int Id)
    {
        [DomainEvents]
        public IReadOnlyList<object> Events { get; } = [];
    }

    public sealed record ClearedOnACopy(int Id)
    {
        [DomainEvents]
        public IReadOnlyList<object> Events { get; init; } = [];

        [AfterDomainEventsPublication]
        public ClearedOnACopy Cleared() => this with { Events = [] };
    }

    public sealed record HandsOutCopies(int Id)
    {
        private readonly List<object> _events = [new Happened("a")];

        [DomainEvents]
        public List<object> Events() => [.. _events];
    }
}
