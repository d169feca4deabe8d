using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Customizing;

/// <summary>North owns the notes a and b. South owns one with each form of id, and they must never show or change.</summary>
public class MultiTenancyTests(Way way) : BothWaysTest(way)
{
    private const string HexText = "aaaabbbbccccddddeeeeffff", RealObjectId = "0123456789abcdef01234567";

    private static readonly string[] SouthIds = ["s", HexText, RealObjectId];

    private IServiceProvider _container;
    private IServiceProvider _north;
    private INotes _notes;
    private List<BsonDocument> _southBefore;

    public interface IAdminNotes : IRepository<Note, string>
    {
        [IgnoreQueryFilters]
        Task<Note> FindByIdAsync(string id, CancellationToken cancellationToken = default);

        [IgnoreQueryFilters]
        Note FindById(string id);

        [IgnoreQueryFilters]
        IAsyncEnumerable<Note> StreamByText(string text);

        long Count();

        [IgnoreQueryFilters]
        async Task<long> CountAfter(Task signal)
        {
            await signal;
            return Count();
        }

        [IgnoreQueryFilters]
        IQueryable<Note> AsQueryable();

        [IgnoreQueryFilters]
        IEnumerable<long> CountLazily() => Enumerable.Range(0, 2).Select(_ => Count());

        [IgnoreQueryFilters]
        IAsyncEnumerable<long> CountAsStream() => AsyncEnumerable.Range(0, 2).Select(_ => Count());

        [IgnoreQueryFilters]
        long Fail() => throw new NotSupportedException();
    }

    [SetUp]
    public void StoreBothTenants()
    {
        Store(
            "note",
            "{ _id: 'a', t: 'north', text: 'milk', stars: 1 }",
            "{ _id: 'b', t: 'north', text: 'milk', stars: 2 }",
            "{ _id: 's', t: 'south', text: 'milk', stars: 9 }",
            $"{{ _id: '{HexText}', t: 'south', text: 'milk', stars: 9 }}",
            $"{{ _id: ObjectId('{RealObjectId}'), t: 'south', text: 'milk', stars: 9 }}");
        _southBefore = South();
        _container = Container(
            mongo => mongo.AddRepository<INotes>().AddRepository<IAdminNotes>().AddRepository<ITags>()
                .AddQueryFilter<ITenantOwned>(services =>
            {
                var tenant = services.GetRequiredService<Visitor>().Name;
                return owned => owned.Tenant == tenant;
            }),
            services => services.AddScoped<Visitor>());
        _north = ScopeOf("north");
        _notes = Resolve<INotes>(_north);
    }

    [TearDown]
    public void South_is_untouched() => Assert.That(South(), Is.EqualTo(_southBefore));

    [Test]
    public async Task Every_read_of_several_sees_only_the_tenants_documents()
    {
        var (example, sort, page) = (Example.Of(new Note { Text = "milk" }), Sort.By("Stars"), PageRequest.Of(0, 9));
        IEnumerable<Note>[] results =
        [
            await _notes.FindAllAsync(), await _notes.FindAllAsync(sort), (await _notes.FindAllAsync(page)).Content,
            await _notes.FindAllByIdAsync(["a", "b", .. SouthIds]),
            await _notes.FindAllAsync(example), await _notes.FindAllAsync(example, sort),
            (await _notes.FindAllAsync(example, page)).Content,
            await _notes.FindAllAsync(note => true), await _notes.FindAllAsync(note => true, sort),
            (await _notes.FindAllAsync(note => true, page)).Content, _notes.AsQueryable().Where(note => note.Stars > 0).ToList(),
            await _notes.FindByTextAsync("milk"), await _notes.FindByTextOrStarsAsync("milk", 9),
            await _notes.StreamByText("milk").ToListAsync(),
            await _north.GetRequiredService<IMongoTemplate>().FindAsync(FilterDefinition<Note>.Empty),
        ];

        Assert.That(results.Select(notes => string.Concat(notes.Select(note => note.Id).Order())), Has.All.EqualTo("ab"));
    }

    [Test]
    public async Task Every_count_counts_only_the_tenants_documents()
    {
        var (example, page) = (Example.Of(new Note { Text = "milk" }), PageRequest.Of(0, 1));
        long[] counts =
        [
            await _notes.CountAsync(), await _notes.CountAsync(example), await _notes.CountAsync(note => true),
            _notes.AsQueryable().Count(),
            await _notes.CountByTextAsync("milk"), (await _notes.FindAllAsync(page)).TotalElements,
            (await _notes.FindByTextAsync("milk", page)).TotalElements, (await _notes.FindAllAsync(example, page)).TotalElements,
        ];

        Assert.That(counts, Has.All.EqualTo(2));
    }

    [Test]
    public async Task A_condition_that_only_another_tenant_meets_finds_nothing()
    {
        var example = Example.Of(new Note { Tenant = "south" });

        Assert.That(new[] { await _notes.FindOneAsync(example), await _notes.FindOneAsync(note => note.Tenant == "south") }, Has.All.Null);
        Assert.That(
            new[] { await _notes.ExistsAsync(example), await _notes.ExistsAsync(x => x.Stars == 9), await _notes.ExistsByStarsAsync(9) },
            Has.All.False);
        Assert.That((await _notes.FindFirstByOrderByStarsDescAsync()).Id, Is.EqualTo("b"));
    }

    [TestCaseSource(nameof(SouthIds))]
    public async Task Another_tenants_id_cannot_be_read_updated_or_deleted(string id)
    {
        Assert.That(await _notes.FindByIdAsync(id), Is.Null);
        Assert.That(await _notes.ExistsByIdAsync(id), Is.False);
        Assert.That(await _notes.UpdateByIdAsync(id, Builders<Note>.Update.Set(note => note.Text, "mine")), Is.Null);
        Assert.That(await _notes.PatchAsync(id, new { Text = "mine" }), Is.Null);
        Assert.That(await _notes.DeleteByIdAsync(id), Is.False);
        Assert.That(await _notes.DeleteAllByIdAsync([id]), Is.Zero);
        await _notes.DeleteAsync(new Note { Id = id, Tenant = "south" });
        await _notes.DeleteAllAsync([new Note { Id = id, Tenant = "south" }]);
    }

    [Test]
    public void Another_tenants_id_cannot_be_overwritten(
        [ValueSource(nameof(SouthIds))] string id, [Values("north", "south")] string claimed)
    {
        var forged = new Note { Id = id, Tenant = claimed, Text = "mine" };

        Assert.ThrowsAsync<DuplicateKeyException>(() => _notes.SaveAsync(forged));
        Assert.ThrowsAsync<DuplicateKeyException>(() => _notes.SaveAllAsync([forged, new Note { Id = "a", Tenant = "north" }]));
        Assert.ThrowsAsync<DuplicateKeyException>(() => _notes.InsertAsync(forged));
        Assert.That(Stored("note"), Has.Count.EqualTo(5));
    }

    [Test]
    public async Task Deletes_by_condition_reach_only_the_tenants_documents()
    {
        var own = await _notes.FindAllAsync();

        Assert.That((await _notes.RemoveOneByTextAsync("milk")).Tenant, Is.EqualTo("north"));
        Assert.That(await _notes.DeleteByTextAsync("milk"), Is.EqualTo(1));
        await _notes.SaveAllAsync(own);
        Assert.That(await _notes.RemoveAllByTextAsync("milk"), Is.EquivalentTo(own));
        await _notes.SaveAllAsync(own);
        Assert.That(await _notes.DeleteAllAsync(), Is.EqualTo(2));
    }

    [Test]
    public async Task Each_scope_has_its_own_tenant_and_the_filter_is_asked_at_each_call()
    {
        var other = Resolve<INotes>(ScopeOf("south"));
        Assert.That((await _notes.CountAsync(), await other.CountAsync()), Is.EqualTo((2L, 3L)));

        _north.GetRequiredService<Visitor>().Name = null;

        Assert.That(await _notes.CountAsync(), Is.Zero);
    }

    [Test]
    public async Task An_entity_that_the_filter_does_not_name_is_not_filtered()
    {
        Store("tag", "{ _id: 1 }");

        Assert.That(await Resolve<ITags>(_north).CountAsync(), Is.EqualTo(1));
    }

    [Test]
    public async Task IgnoreQueryFilters_opens_derived_built_in_and_streaming_methods_and_no_others()
    {
        var admin = Resolve<IAdminNotes>(_north);

        Assert.That((await _notes.CountEveryByTextAsync("milk"), await _notes.CountByTextAsync("milk")), Is.EqualTo((5L, 2L)));
        Assert.That((await admin.FindByIdAsync("s")).Tenant, Is.EqualTo("south"));
        Assert.That(await admin.StreamByText("milk").Select(_ => admin.Count()).ToListAsync(), Is.EqualTo(Enumerable.Repeat(2, 5)));
    }

    [Test]
    public async Task IgnoreQueryFilters_on_a_body_covers_its_calls_and_none_made_beside_or_after_it()
    {
        var (admin, signal) = (_north.GetRequiredService<IAdminNotes>(), new TaskCompletionSource());

        var unfiltered = admin.CountAfter(signal.Task);
        var beside = admin.Count();
        signal.SetResult();
        Assert.Throws<NotSupportedException>(() => admin.Fail());

        Assert.That((await unfiltered, beside, admin.Count()), Is.EqualTo((5L, 2L, 2L)));
    }

    [Test]
    public async Task IgnoreQueryFilters_covers_a_result_that_is_read_later_but_not_its_reader()
    {
        var admin = Resolve<IAdminNotes>(_north);

        Assert.That(admin.AsQueryable().Count(), Is.EqualTo(5));
        Assert.That(admin.CountLazily().Select(all => (all, admin.Count())), Is.EqualTo(new[] { (5L, 2L), (5L, 2L) }));
        Assert.That(
            await admin.CountAsStream().Select(all => (all, admin.Count())).ToListAsync(),
            Is.EqualTo(new[] { (5L, 2L), (5L, 2L) }));
    }

    private IServiceProvider ScopeOf(string tenant)
    {
        var services = _container.CreateScope().ServiceProvider;
        services.GetRequiredService<Visitor>().Name = tenant;
        return services;
    }

    private List<BsonDocument> South() => Stored("note").FindAll(note => note["t"] == "south");
}
