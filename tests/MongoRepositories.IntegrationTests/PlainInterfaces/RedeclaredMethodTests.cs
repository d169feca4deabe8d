namespace MongoRepositories.IntegrationTests.PlainInterfaces;

public class RedeclaredMethodTests : DatabaseTest
{
    private const string OwnDrafts = "{ Owner: ?0, Draft: true }";

    [SetUp]
    public void StoreMemos() => Store(
        "memo", "{ _id: 1, owner: 'ann', draft: true }", "{ _id: 2, owner: 'ann', draft: false }", "{ _id: 3, owner: 'bo', draft: true }");

    [Test]
    public void An_abstract_redeclaration_gives_the_query() => AssertDeletes(Plain<IDrafts>(), 1);

    [Test]
    public void It_does_so_in_a_repository_of_the_librarys_interfaces() => AssertDeletes(Create<IFullDrafts>(), 1);

    [Test]
    public void The_most_specific_query_wins() => AssertDeletes(Plain<IPublished>(), 2);

    [Test]
    public void Another_attribute_leaves_the_inherited_query()
    {
        AssertDeletes(Plain<ITransactionalDrafts>(), 1);
        Assert.That(Commands.Names, Does.Contain("commitTransaction"));
    }

    [Test]
    public void A_diamond_that_agrees_is_no_problem() => AssertDeletes(Plain<IAgreeing>(), 1);

    [Test]
    public void A_diamond_that_disagrees_is_refused_until_it_is_settled()
    {
        Assert.That(Plain<IDisagreeing>, Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("attributes that disagree"));
        AssertDeletes(Plain<ISettled>(), 1);
    }

    [Test]
    public void In_a_repository_of_the_librarys_interfaces_a_wrong_redeclaration_registers_and_throws_when_called()
    {
        var factory = new MongoRepositoryFactory(Database);
        var (malformed, diamond) = (factory.Create<IMalformed>(), factory.Create<IFullDisagreeing>());

        Assert.Throws<RepositoryDefinitionException>(() => malformed.DeleteByOwner("ann"));
        Assert.Throws<RepositoryDefinitionException>(() => malformed.Drafts<Memo>());
        Assert.That(() => malformed.Count(), Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("Darft"));
        Assert.That(() => diamond.DeleteByOwner("ann"), Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("disagree"));
        Assert.That(malformed.FindAll(), Has.Count.EqualTo(3));
    }

    [Test]
    public void Strict_refuses_a_wrong_redeclaration_unless_it_is_accepted()
    {
        Assert.That(Create<IMalformed>, Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("InvalidRedeclaration"));
        var accepted = Create<IAcceptedMalformed>();

        Assert.Throws<RepositoryDefinitionException>(() => accepted.DeleteByOwner("ann"));
    }

    [Test]
    public void A_wrong_query_that_a_plain_interface_inherits_is_not_taken_for_a_fragment() => Assert.That(
        Plain<IInheritsMisfit>,
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("FindByOwnerContaining").And.Message.Not.Contains("fragment"));

    [Test]
    public void A_placeholder_cannot_mean_two_parameters() =>
        Assert.That(Plain<ISwapped>, Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("Name the parameters alike"));

    [Test]
    public void New_counts_for_the_base_of_a_plain_interface() => AssertDeletes(Plain<INewDrafts>(), 1);

    [Test]
    public void Elsewhere_new_is_a_method_of_its_own_which_Strict_refuses()
    {
        Assert.That(Create<IHiding>, Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("hides IMemos.DeleteByOwner"));
        Assert.That(Create<IAccepted>().DeleteByOwner("bo"), Is.EqualTo(1));
        Assert.That(((IMemos)new MongoRepositoryFactory(Database).Create<IHiding>()).DeleteByOwner("ann"), Is.EqualTo(2));
    }

    [Test]
    public void A_body_that_calls_the_new_method_needs_no_warning() => AssertDeletes(Create<IForwarding>(), 1);

    [Test]
    public async Task A_built_in_member_takes_the_attributes_and_so_does_its_blocking_form()
    {
        var memos = new MongoRepositoryFactory(Database, mongo => mongo.AddQueryFilter<Memo>(_ => memo => memo.Owner == "ann"))
            .Create<IGuarded>();

        Assert.That(new[] { memos.Count(), await memos.CountAsync(), memos.FindAll().Count }, Is.EqualTo(new[] { 3, 3, 2 }));
        Assert.That(new[] { memos.DeleteById(2), await memos.DeleteByIdAsync(2), memos.DeleteById(1) }, Is.EqualTo([false, false, true]));
    }

    [Test]
    public void Parameters_generic_bases_overloads_and_generic_methods_are_matched()
    {
        var search = Plain<IMemoSearch>();

        Assert.That(search.FindByOwner(null), Has.Count.EqualTo(3));
        Assert.That(search.FindByOwner("ann", Sort.By("Id")).Select(memo => memo.Id), Is.EqualTo(new[] { 2 }));
        Assert.That(search.Drafts<Memo>(), Has.Count.EqualTo(2));
    }

    [Test]
    public void The_inspector_shows_the_redeclared_query()
    {
        var inspector = new RepositoryInspector(mongo => mongo.AddRepository<IDrafts, Memo, int>());

        Assert.That(inspector.Describe<IDrafts>(memos => memos.DeleteByOwner("ann")).ToString(), Does.Contain("draft"));
        Assert.That(inspector.FindUnindexedMethods().Single().ToString(), Does.Contain("Draft"));
    }

    private T Plain<T>()
        where T : class => new MongoRepositoryFactory(Database, mongo => mongo.Strict().AddRepository<T, Memo, int>()).Create<T>();

    private T Create<T>()
        where T : class => new MongoRepositoryFactory(Database, mongo => mongo.Strict()).Create<T>();

    private void AssertDeletes(IMemos memos, int id)
    {
        Assert.That(memos.DeleteByOwner("ann"), Is.EqualTo(1));
        Assert.That(Stored("memo").Select(memo => memo["_id"].AsInt32), Is.EqualTo(Enumerable.Range(1, 3).Except([id])));
    }

    public record Memo(int Id, string Owner, bool Draft);

    public interface IMemos
    {
        long DeleteByOwner(string owner);
    }

    public interface IDrafts : IMemos
    {
        [Query("{ Owner: ?author, Draft: true }", Delete = true)]
        abstract long IMemos.DeleteByOwner(string author);
    }

    public interface IFullDrafts : IDrafts, IMongoRepository<Memo, int>;

    public interface IPublished : IDrafts
    {
        [Derive("DeleteByOwnerAndDraftFalse")]
        abstract long IMemos.DeleteByOwner(string owner);
    }

    public interface ITransactionalDrafts : IDrafts
    {
        [Transactional]
        abstract long global::MongoRepositories.IntegrationTests.PlainInterfaces.RedeclaredMethodTests.IMemos.DeleteByOwner(string owner);
    }

    public interface IDraftsToo : IMemos
    {
        [Query("{ Owner: ?author, Draft: true }", Delete = true)]
        abstract long IMemos.DeleteByOwner(string author);
    }

    public interface IAgreeing : IDrafts, IDraftsToo;

    public interface IDisagreeing : IPublished, IDraftsToo;

    public interface IFullDisagreeing : IDisagreeing, IRepository<Memo, int>;

    public interface IMalformed : IMemos, ISearch<Memo>, IMongoRepository<Memo, int>
    {
        [Query("{ Owner: ", Delete = true)]
        abstract long IMemos.DeleteByOwner(string owner);

        [Derive("CountByDarftTrue")]
        abstract Task<long> ICrudRepository<Memo, int>.CountAsync(CancellationToken cancellationToken);

        [Derive("FindByDarftTrue")]
        abstract List<TView> ISearch<Memo>.Drafts<TView>();
    }

    [AcceptWarning(WarningKind.InvalidRedeclaration)]
    public interface IAcceptedMalformed : IMalformed;

    public interface IMisfit
    {
        List<Memo> FindByOwnerContaining(Guid owner);
    }

    public interface IInheritsMisfit : IMisfit;

    public interface ISettled : IDisagreeing
    {
        [Query(OwnDrafts, Delete = true)]
        abstract long IMemos.DeleteByOwner(string owner);
    }

    public interface IHandover
    {
        [Query("{ Owner: ?first }"), Update("{ $set: { Owner: ?second } }")]
        long HandOver(string first, string second);
    }

    public interface ISwapped : IHandover
    {
        [Update("{ $set: { Owner: ?first } }")]
        abstract long IHandover.HandOver(string second, string first);
    }

    public interface INewDrafts : IMemos
    {
        [Query(OwnDrafts, Delete = true)]
        new long DeleteByOwner(string owner);
    }

    public interface IHiding : INewDrafts, IRepository<Memo, int>;

    [AcceptWarning(WarningKind.HiddenMethod)]
    public interface IAccepted : IHiding;

    public interface IForwarding : IHiding
    {
        long IMemos.DeleteByOwner(string owner) => DeleteByOwner(owner);
    }

    public interface IGuarded : IMongoRepository<Memo, int>
    {
        [IgnoreQueryFilters]
        abstract Task<long> ICrudRepository<Memo, int>.CountAsync(CancellationToken cancellationToken);

        [Query("{ Id: ?0, Draft: true }", Delete = true)]
        abstract Task<bool> ICrudRepository<Memo, int>.DeleteByIdAsync(int id, CancellationToken cancellationToken);
    }

    public interface ISearch<T>
    {
        List<T> FindByOwner(string owner);

        List<T> FindByOwner(string owner, Sort sort);

        List<TView> Drafts<TView>();
    }

    public interface IDraftSearch<T> : ISearch<T>
    {
        [Derive("FindByDraftTrue")]
        abstract List<TView> ISearch<T>.Drafts<TView>();
    }

    public interface IMemoSearch : IDraftSearch<Memo>
    {
        abstract List<Memo> ISearch<Memo>.FindByOwner([SkipIfNull] string owner);

        [Derive("FindByOwnerAndDraftFalse")]
        abstract List<Memo> ISearch<Memo>.FindByOwner(string owner, Sort sort);
    }
}
