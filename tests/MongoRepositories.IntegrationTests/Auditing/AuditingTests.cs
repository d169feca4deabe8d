using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace MongoRepositories.IntegrationTests.Auditing;

public sealed class AuditingTests(Way way) : BothWaysTest(way)
{
    private static readonly DateTime Noon = new(2031, 5, 2, 12, 0, 0, DateTimeKind.Utc), One = Noon.AddHours(1);

    private FakeTimeProvider _clock;
    private CurrentUser<string> _current;

    [SetUp]
    public void AddClockAndUser()
    {
        // The part of a millisecond cannot be stored.
        (_clock, _current) = (new(Noon.AddTicks(1234)), new() { User = "ann" });
        Services.AddSingleton<TimeProvider>(_clock).AddSingleton<IAuditorProvider<string>>(_current);
    }

    [TestCase(null)]
    [TestCase("north-7")]
    [TestCase("aaaabbbbccccddddeeeeffff")]
    public async Task The_created_members_are_set_once_and_the_modified_ones_by_every_save(string? id)
    {
        var lockers = Repository<Locker, string>();
        var locker = await Save(lockers, new Locker { Id = id });
        Assert.That(Audit(locker), Is.EqualTo((Noon, Noon, "ann", "ann")));

        BobComesAnHourLater();
        await Save(lockers, locker);

        Assert.That(Commands.Names.TakeLast(2), Has.None.EqualTo("find"));
        Assert.That(new[] { Audit(locker), Audit(await Find(lockers, locker.Id)) }, Is.All.EqualTo((Noon, One, "ann", "bob")));
    }

    [Test]
    public async Task Saving_a_new_object_over_a_stored_one_keeps_its_creation()
    {
        var lockers = Repository<Locker, string>();
        await Save(lockers, new Locker { Id = "north-7" });

        BobComesAnHourLater();
        var again = await Save(lockers, new Locker { Id = "north-7" });

        Assert.That(new[] { Audit(again), Audit(await Find(lockers, "north-7")) }, Is.All.EqualTo((Noon, One, "ann", "bob")));
    }

    [TestCase(null)]
    [TestCase("")]
    public async Task An_object_that_carries_only_the_creation_time_does_not_erase_the_creator(string? creator)
    {
        var lockers = Repository<Locker, string>();
        await Save(lockers, new Locker { Id = "north-7" });

        BobComesAnHourLater();
        await Save(lockers, new Locker { Id = "north-7", Created = Noon, Creator = creator });

        Assert.That(Audit(await Find(lockers, "north-7")), Is.EqualTo((Noon, One, "ann", "bob")));
    }

    [Test]
    public async Task A_batch_tells_new_from_stored_ids_with_one_query()
    {
        var lockers = Repository<Locker, string>();
        await Save(lockers, new Locker { Id = "a" });
        BobComesAnHourLater();
        Commands.Clear();

        var saved = await SaveAll(lockers, new Locker { Id = "a" }, new Locker { Id = "b" }, new Locker());

        Assert.That(
            saved.Select(locker => (locker.Created, locker.Creator)), Is.EqualTo(new[] { (Noon, "ann"), (One, "bob"), (One, "bob") }));
        Assert.That(Commands.Named("find"), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task A_batch_of_new_versioned_entities_gets_creation_times_and_a_stale_one_changes_nothing()
    {
        var memos = Repository<Memo, string>();
        var saved = await SaveAll(memos, new Memo(), new Memo());
        Store("memo", "{ _id: '9', v: 3 }");

        var error = Assert.ThrowsAsync<OptimisticLockingException>(() => SaveAll(memos, new Memo(), new Memo { Id = "9", V = 2 }));

        Assert.That(saved.Select(memo => (memo.At.Value, memo.V)), Is.All.EqualTo((Noon, 1L)));
        Assert.That(error.Message, Does.Contain("\"9\""));
        Assert.That(Stored("memo")[0].ToString(), Is.EqualTo("""{ "_id" : "9", "v" : 3 }"""));
    }

    [Test]
    public async Task A_document_from_before_auditing_is_given_no_invented_creation()
    {
        Store("memo", "{ _id: 'old', v: 3 }");
        var memos = Repository<Memo, string>();

        await Save(memos, await Find(memos, "old"));

        AssertStored("memo", "{ _id: 'old', v: NumberLong(4) }");
    }

    [Test]
    public void A_failed_write_takes_the_stamps_back()
    {
        Store("locker", "{ _id: 'taken' }");
        var locker = new Locker { Id = "taken" };

        Assert.ThrowsAsync<DuplicateKeyException>(() => Insert(Repository<Locker, string>(), locker));

        Assert.That(locker, Is.EqualTo(new Locker { Id = "taken" }).UsingPropertiesComparer());
    }

    [Test]
    public async Task Without_a_current_user_the_user_members_stay()
    {
        var lockers = Repository<Locker, string>();
        var locker = await Save(lockers, new Locker());

        _current.User = null;
        await Save(lockers, locker);

        Assert.That(Audit(await Find(lockers, locker.Id)), Is.EqualTo((Noon, Noon, "ann", "ann")));
    }

    [Test]
    public async Task An_immutable_entity_is_stamped_as_a_copy_that_equals_what_is_read()
    {
        var clerk = Guid.NewGuid();
        Services.AddSingleton<IAuditorProvider<Guid>>(new CurrentUser<Guid> { User = clerk });
        var (receipts, given) = (Repository<Receipt, string>(), new Receipt("r"));

        var saved = await Save(receipts, given);

        Assert.That(given, Is.EqualTo(new Receipt("r")));
        Assert.That(new[] { saved, await Find(receipts, "r") }, Is.All.EqualTo(new Receipt("r", Noon, clerk)));
    }

    [Test]
    public void A_missing_provider_is_an_error_that_names_the_member_and_the_service()
    {
        var error = Assert.ThrowsAsync<InvalidOperationException>(() => Save(Repository<Receipt, string>(), new Receipt(null)));

        Assert.That(error.Message, Does.Contain("Receipt.Clerk").And.Contain("IAuditorProvider<Guid>"));
        AssertStored("receipt");
    }

    [Test]
    public async Task The_user_comes_from_the_scope_that_resolved_the_repository()
    {
        Services.AddScoped<IAuditorProvider<string>, CurrentUser<string>>()
            .AddMongoRepositories(builder => builder.UseDatabase(_ => Database).AddRepository<IMongoRepository<Locker, string>>());
        using var provider = Services.BuildServiceProvider(validateScopes: true);

        foreach (var user in new[] { "cy", "di" })
        {
            using var scope = provider.CreateScope();
            var lockers = scope.ServiceProvider.GetRequiredService<IMongoRepository<Locker, string>>();
            ((CurrentUser<string>)scope.ServiceProvider.GetRequiredService<IAuditorProvider<string>>()).User = user;
            Assert.That((await Save(lockers, new Locker())).Creator, Is.EqualTo(user));
        }
    }

    [Test]
    public async Task A_creator_that_is_a_reference_is_kept_and_loaded_and_outlives_its_document()
    {
        Store("author", "{ _id: 1, name: 'Ann' }");
        var current = new CurrentUser<Author> { User = new(1, "Ann") };
        Services.AddSingleton<IAuditorProvider<Author>>(current);
        var posts = Repository<Post, string>();
        await Save(posts, new Post { Id = "p" });

        current.User = new(2, "Bob");
        Assert.That((await Save(posts, new Post { Id = "p" })).Author, Is.EqualTo(new Author(1, "Ann")));
        await Delete(Repository<Author, int>(), new Author(1, "Ann"));
        Assert.That((await Save(posts, await Find(posts, "p"))).Author, Is.Null);

        AssertStored("post", "{ _id: 'p', author: 1 }");
    }

    private static (DateTime, DateTime, string?, string?) Audit(Locker locker) =>
        (locker.Created, locker.Modified.Value.UtcDateTime, locker.Creator, locker.Modifier);

    private void BobComesAnHourLater()
    {
        _clock.Advance(TimeSpan.FromHours(1));
        _current.User = "bob";
    }
}
