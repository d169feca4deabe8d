using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.IntegrationTests.Crud;

public class InterfaceShapeTests(Way way) : BookTest(way)
{
    public interface ITitled<T, TId> : ICrudRepository<T, TId> where T : class
    {
        Task<T> FindByTitleAsync(string title);

        T FindByTitle(string title);
    }

    public interface ITitledWithTextId<T> : ITitled<T, string> where T : class;

    public interface ITitledBooks : ITitledWithTextId<Book>, IPagingAndSortingRepository<Book, string>;

    public interface ITitledFilms : ITitledWithTextId<Film>;

    public interface IReadOnly<T, TId> : IRepository<T, TId> where T : class
    {
        Task<T> FindByIdAsync(TId id, CancellationToken cancellationToken = default);

        T FindById(TId id);

        Task<Page<T>> FindAllAsync(PageRequest page, CancellationToken cancellationToken = default);

        Page<T> FindAll(PageRequest page);
    }

    public interface IBookCatalog : IReadOnly<Book, string>, IPredicateExecutor<Book>;

    public interface IBookInbox : IRepository<Book, string>
    {
        Task<Book> InsertAsync(Book book);

        Book Insert(Book book);

        Task<long> CountAsync();

        long Count();
    }

    public interface IUnsuffixed : IRepository<Book, string>
    {
        Task<Book> FindById(string id);

        ValueTask<List<Book>> FindAll(Sort sort);
    }

    public interface IRedeclaring : IMongoRepository<Book, string>
    {
        new Task<Book> FindByIdAsync(string id, CancellationToken cancellationToken = default);

        new Book FindById(string id);
    }

    public interface IBooksWithBodies : IMongoRepository<Book, string>
    {
        int Shelves => 2;

        long CountPerShelf() => Count() / Shelves;

        Task<long> ICrudRepository<Book, string>.DeleteAllAsync(CancellationToken cancellationToken) => throw new NotSupportedException();
    }

    [SetUp]
    public void StoreBooks() => StoreFourBooks();

    [Test]
    public async Task A_method_of_a_generic_base_is_derived_for_each_entity()
    {
        var (books, films) = (Create<ITitledBooks>(), Create<ITitledFilms>());
        await films.SaveAsync(new Film("f", "Emma"));

        Assert.That((await books.FindByTitleAsync("Emma")).Id, Is.EqualTo("c"));
        Assert.That((await films.FindByTitleAsync("Emma")).Id, Is.EqualTo("f"));
        Assert.That(Ids(await books.FindAllAsync(Sort.By("Title"))), Is.EqualTo("bcda"));
    }

    [Test]
    public async Task A_repository_exposes_only_the_members_that_it_declares()
    {
        var catalog = Create<IBookCatalog>();

        Assert.That((await catalog.FindByIdAsync("b")).Title, Is.EqualTo("Candide"));
        Assert.That(Ids((await catalog.FindAllAsync(PageRequest.Of(1, 2))).Content), Is.EqualTo("cd"));
        Assert.That(await catalog.CountAsync(book => book.Year == 1854), Is.EqualTo(2));
        Assert.That(new MongoRepositoryFactory(Database).Create<IBookCatalog>(), Is.Not.InstanceOf<ICrudRepository<Book, string>>());
    }

    [Test]
    public async Task A_chosen_member_may_leave_out_the_token()
    {
        var inbox = Create<IBookInbox>();

        await inbox.InsertAsync(new Book());

        Assert.That(await inbox.CountAsync(), Is.EqualTo(5));
    }

    [Test]
    public async Task A_chosen_member_that_returns_a_task_does_not_block_even_without_the_suffix()
    {
        var gate = new TaskCompletionSource();
        var services = Container(
            mongo => mongo.AddRepository<IUnsuffixed>().UseBaseRepository(typeof(Gated<,>)), services => services.AddSingleton(gate));
        var books = services.GetRequiredService<IUnsuffixed>();

        var finding = books.FindById("b");
        gate.TrySetResult();

        Assert.That((await finding).Title, Is.EqualTo("Candide"));
        Assert.That(Ids(await books.FindAll(Sort.By("Id"))), Is.EqualTo("abcd"));
    }

    [Test]
    public async Task A_redeclared_member_still_works() =>
        Assert.That((await Create<IRedeclaring>().FindByIdAsync("b")).Title, Is.EqualTo("Candide"));

    [Test]
    public async Task A_library_interface_needs_no_interface_of_ones_own() =>
        Assert.That(await Create<ICrudRepository<Book, string>>().CountAsync(), Is.EqualTo(4));

    [Test]
    public void Bodies_in_the_interface_run_as_written() =>
        Assert.That(new MongoRepositoryFactory(Database).Create<IBooksWithBodies>().CountPerShelf(), Is.EqualTo(2));

    [Test]
    public void A_body_given_to_an_inherited_member_replaces_it_and_its_blocking_twin()
    {
        var books = Create<IBooksWithBodies>();

        Assert.ThrowsAsync<NotSupportedException>(() => books.DeleteAllAsync());
        Assert.That(StoredIds(), Is.EqualTo("abcd"));
    }

    public sealed record Film(string Id, [Field("name")] string Title);

    public class Gated<T, TId>(RepositoryContext<T, TId> context, TaskCompletionSource gate) : SimpleMongoRepository<T, TId>(context)
        where T : class
    {
        public override async Task<T> FindByIdAsync(TId id, CancellationToken cancellationToken = default)
        {
            // Only a caller that has got its task back can open the gate.
            await gate.Task.WaitAsync(TimeSpan.FromSeconds(10), cancellationToken);
            return await base.FindByIdAsync(id, cancellationToken);
        }
    }
}
