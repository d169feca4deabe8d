using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Customizing;

public class BaseRepositoryTests(Way way) : BothWaysTest(way)
{
    public interface IAppRepository<T, TId> : IMongoRepository<T, TId> where T : class
    {
        Task<T> GetRequiredAsync(TId id, CancellationToken cancellationToken = default);

        T GetRequired(TId id);

        Task<long> CountWithTemplateAsync(CancellationToken cancellationToken = default);

        long CountWithTemplate();

        string Describe();

        TResult Convert<TResult>(TId id, Func<T, TResult> convert);
    }

    public interface IAppNotes : IAppRepository<Note, string>
    {
        int CountByText(string text);

        int CountByStars(int stars);
    }

    public interface IAppTags : IAppRepository<Tag, int>;

    private Journal Journal { get; } = [];

    [SetUp]
    public void ClearJournal() => Journal.Clear();

    [Test]
    public async Task New_methods_serve_every_repository_and_need_only_their_async_form()
    {
        using var scope = Visit("Ada");
        var (notes, tags) = (Resolve<IAppNotes>(scope.ServiceProvider), Resolve<IAppTags>(scope.ServiceProvider));
        await notes.InsertAllAsync([new() { Id = "n", Text = "milk" }, new()]);
        await tags.InsertAsync(new Tag(1, "red"));

        Assert.That(((await notes.GetRequiredAsync("n")).Text, (await tags.GetRequiredAsync(1)).Text), Is.EqualTo(("milk", "red")));
        Assert.That((await notes.CountWithTemplateAsync(), await tags.CountWithTemplateAsync()), Is.EqualTo((2L, 1L)));
        Assert.That((tags.Convert(1, tag => tag.Text.Length), tags.Convert(1, tag => tag.Text)), Is.EqualTo((3, "red")));
    }

    [Test]
    public void An_exception_of_the_base_class_arrives_unwrapped()
    {
        using var scope = Visit("Ada");

        Assert.ThrowsAsync<KeyNotFoundException>(() => Resolve<IAppTags>(scope.ServiceProvider).GetRequiredAsync(7));
    }

    [Test]
    public async Task One_override_changes_a_member_and_its_blocking_twin()
    {
        using var scope = Visit("Ada");

        await Resolve<IAppTags>(scope.ServiceProvider).SaveAsync(new Tag(1, "red"));

        Assert.That(Journal, Is.EqualTo(new[] { "Ada saves in tag" }));
        Assert.That(Stored("tag"), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task An_override_applies_to_a_repository_that_knows_nothing_of_the_base_class()
    {
        using var scope = Visit("Ada");

        await Resolve<ITags>(scope.ServiceProvider).SaveAsync(new Tag(1, "red"));

        Assert.That(Journal, Has.Count.EqualTo(1));
    }

    [Test]
    public void Services_come_from_the_scope_that_resolved_the_repository()
    {
        var container = AppContainer();
        using IServiceScope first = Visit("Ada", container), second = Visit("Grace", container);

        var (notes, tags) = (Resolve<IAppNotes>(first.ServiceProvider), Resolve<IAppTags>(second.ServiceProvider));

        Assert.That((notes.Describe(), tags.Describe()), Is.EqualTo(("note for Ada", "tag for Grace")));
    }

    [Test]
    public void The_base_class_answers_before_the_name_is_read()
    {
        using var scope = Visit("Ada");
        var notes = Resolve<IAppNotes>(scope.ServiceProvider);
        Store("note", "{ text: 'milk', stars: 2 }");

        Assert.That((notes.CountByText("milk"), notes.CountByStars(2)), Is.EqualTo((-1, 1)));
    }

    private ServiceProvider AppContainer() => Container(
        mongo => mongo.UseBaseRepository(typeof(AppRepository<,>))
            .AddRepository<IAppNotes>().AddRepository<IAppTags>().AddRepository<ITags>(),
        services => services.AddScoped<Visitor>().AddSingleton(Journal));

    private IServiceScope Visit(string name, ServiceProvider container = null)
    {
        var scope = (container ?? AppContainer()).CreateScope();
        scope.ServiceProvider.GetRequiredService<Visitor>().Name = name;
        return scope;
    }

    public class AppRepository<T, TId>(RepositoryContext<T, TId> context, Visitor visitor, Journal journal)
        : SimpleMongoRepository<T, TId>(context)
        where T : class
    {
        private readonly string _collection = context.CollectionName;

        public override async Task<T> SaveAsync(T entity, CancellationToken cancellationToken = default)
        {
            // A real wait, which the blocking twin must survive.
            await Task.Yield();
            journal.Add($"{visitor.Name} saves in {_collection}");
            return await base.SaveAsync(entity, cancellationToken);
        }

        public async Task<T> GetRequiredAsync(TId id, CancellationToken cancellationToken = default) =>
            await FindByIdAsync(id, cancellationToken) ?? throw new KeyNotFoundException();

        public Task<long> CountWithTemplateAsync(CancellationToken cancellationToken = default) =>
            Template.CountAsync(FilterDefinition<T>.Empty, cancellationToken);

        public string Describe() => $"{_collection} for {visitor.Name}";

        public TResult Convert<TResult>(TId id, Func<T, TResult> convert) => convert(FindById(id));

        public int CountByText(string text) => -1;
    }
}
