using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Customizing;

public class SoftDeleteTests(Way way) : BothWaysTest(way)
{
    private INotes _notes;

    [SetUp]
    public void StoreNotes()
    {
        // The first has no flag at all, as documents from before soft delete do not.
        Store("note", "{ _id: 'a', text: 'milk', stars: 1 }", "{ _id: 'b', text: 'eggs', stars: 2, deleted: false }");
        _notes = Create<INotes>(SoftDelete);
    }

    [Test]
    public async Task Every_delete_marks_the_document_and_hides_it([Range(0, 6)] int route)
    {
        var note = await _notes.FindByIdAsync("a");
        Func<Task>[] routes =
        [
            () => _notes.DeleteAsync(note),
            () => _notes.DeleteAllAsync([note]),
            async () => Assert.That(await _notes.DeleteByIdAsync("a"), Is.True),
            async () => Assert.That(await _notes.DeleteAllByIdAsync(["a", "z"]), Is.EqualTo(1)),
            async () => Assert.That(await _notes.DeleteByTextAsync("milk"), Is.EqualTo(1)),
            async () => Assert.That(await _notes.RemoveAllByTextAsync("milk"), Is.EqualTo(new[] { note })),
            async () => Assert.That(await _notes.RemoveOneByTextAsync("milk"), Is.EqualTo(note)),
        ];

        await routes[route]();

        Assert.That(Stored("note").Select(stored => stored["deleted"].AsBoolean), Is.EqualTo(new[] { true, false }));
        Assert.That(await _notes.FindByIdAsync("a"), Is.Null);
        Assert.That(await _notes.FindByTextAsync("milk"), Is.Empty);
        Assert.That((await _notes.CountAsync(), await _notes.CountEveryByTextAsync("milk")), Is.EqualTo((1L, 1L)));
    }

    [Test]
    public async Task A_document_is_deleted_only_once()
    {
        Assert.That((await _notes.DeleteByIdAsync("a"), await _notes.DeleteByIdAsync("a")), Is.EqualTo((true, false)));
        Assert.That((await _notes.DeleteAllAsync(), await _notes.DeleteAllAsync()), Is.EqualTo((1L, 0L)));
        Assert.That(Stored("note"), Has.Count.EqualTo(2));
    }

    [Test]
    public async Task Saving_a_stale_copy_does_not_bring_a_document_back()
    {
        var stale = await _notes.FindByIdAsync("a");
        await _notes.DeleteAsync(stale);

        Assert.ThrowsAsync<DuplicateKeyException>(() => _notes.SaveAsync(stale));
        Assert.That(await _notes.ExistsByIdAsync("a"), Is.False);
    }

    [Test]
    public async Task An_entity_without_the_flag_is_really_deleted()
    {
        Store("tag", "{ _id: 1 }", "{ _id: 2 }");

        Assert.That(await Create<ITags>(SoftDelete).DeleteByIdAsync(1), Is.True);
        Assert.That(Stored("tag"), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task Two_filters_both_apply_and_both_bind_the_override()
    {
        var notes = Create<INotes>(mongo => SoftDelete(mongo.AddQueryFilter<Note>(_ => note => note.Stars > 1)));

        Assert.That((await notes.DeleteAllAsync(), await notes.CountAsync()), Is.EqualTo((1L, 0L)));
        Assert.That((await _notes.FindAllAsync()).Single().Id, Is.EqualTo("a"));
    }

    private static void SoftDelete(MongoRepositoriesBuilder mongo) =>
        mongo.UseBaseRepository(typeof(SoftDeleting<,>)).AddQueryFilter<Deletable>(_ => entity => !entity.Deleted);

    public class SoftDeleting<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context) where T : class
    {
        protected override async Task<long> DeleteWhereAsync(FilterDefinition<T> filter, CancellationToken cancellationToken) =>
            typeof(T).IsAssignableTo(typeof(Deletable))
                ? (await Template.UpdateMultiAsync(filter, Builders<T>.Update.Set(nameof(Deletable.Deleted), true), cancellationToken))
                    .ModifiedCount
                : await base.DeleteWhereAsync(filter, cancellationToken);
    }
}
