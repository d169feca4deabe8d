using Microsoft.Extensions.DependencyInjection;
using static MongoRepositories.UnitTests.Registration.Registering;

namespace MongoRepositories.UnitTests.Registration;

public class WrongInterfaceTests
{
    public interface IManyMistakes : IMongoRepository<Cat, string>
    {
        List<Cat> FindByNmae(string name);

        List<Cat> FindByNameAndAge(string name);

        List<Cat> FindByAge(string age);

        Cat CountByName(string name);

        List<Cat> FindByName(string name);
    }

    public interface IWrongId : IMongoRepository<Cat, int>;

    public interface IWithoutId : IMongoRepository<Anonymous, string>;

    public interface ITwoEntities : IRepository<Cat, string>, IRepository<Anonymous, string>;

    public interface IForeignExecutor : IRepository<Cat, string>, IPredicateExecutor<Anonymous>;

    public interface IWrongResult : IRepository<Cat, string>
    {
        Task<int> SaveAsync(Cat cat);
    }

    public interface IWithProperty : IRepository<Cat, string>
    {
        string Nickname { get; }
    }

    public interface IWithOut : IRepository<Cat, string>
    {
        Cat FindByName(out string name);
    }

    public interface IWithSpan : IRepository<Cat, string>
    {
        List<Cat> FindByAgeIn(params ReadOnlySpan<int> ages);
    }

    public interface IPurring
    {
        void Purr();
    }

    public interface IWithoutImplementation : IRepository<Cat, string>, IPurring;

    internal interface IHidden : IMongoRepository<Cat, string>;

    [Test]
    public void Every_problem_of_every_interface_is_listed_at_once()
    {
        var error = Assert.Throws<RepositoryDefinitionException>(
            () => Register(mongo => mongo.AddRepository<IManyMistakes>().AddRepository<ICats>().AddRepository<IWrongId>()));

        Assert.That(error.Problems, Has.Count.EqualTo(5));
        Assert.That(error.Problems, Has.One.Contains("IManyMistakes.FindByNmae").And.One.Contains("Did you mean 'Name'?"));
        Assert.That(error.Problems, Has.One.Contains("IManyMistakes.FindByNameAndAge"));
        Assert.That(error.Problems, Has.One.Contains("IManyMistakes.FindByAge:"));
        Assert.That(error.Problems, Has.One.Contains("IManyMistakes.CountByName"));
        Assert.That(error.Problems, Has.One.Contains("IWrongId"));
        Assert.That(error.Problems, Has.All.Matches<string>(error.Message.Contains));
    }

    [Test]
    public void A_refused_registration_adds_no_service()
    {
        var services = new ServiceCollection();

        Assert.Throws<RepositoryDefinitionException>(
            () => Register(mongo => mongo.AddRepository<ICats>().AddRepository<IWrongId>(), services));

        Assert.That(services, Is.Empty);
    }

    [Test]
    public void The_id_type_must_be_the_entitys() =>
        Assert.That(OnlyProblemOf<IWrongId>(), Does.Contain("Cat").And.Contain("string").And.Contain("int"));

    [Test]
    public void The_entity_needs_an_id() => Assert.That(OnlyProblemOf<IWithoutId>(), Does.Contain("Anonymous").And.Contain("[Id]"));

    [Test]
    public void A_repository_has_one_entity()
    {
        Assert.That(OnlyProblemOf<ITwoEntities>(), Does.Contain("Cat").And.Contain("Anonymous"));
        Assert.That(OnlyProblemOf<IForeignExecutor>(), Does.Contain("Cat").And.Contain("Anonymous"));
    }

    [Test]
    public void A_chosen_member_with_another_result_is_shown_the_right_one() =>
        Assert.That(OnlyProblemOf<IWrongResult>(), Does.Contain("IWrongResult.SaveAsync").And.Contain("Task<Cat>"));

    [Test]
    public void Members_that_no_query_can_answer_are_refused()
    {
        Assert.That(OnlyProblemOf<IWithProperty>(), Does.Contain("Nickname").And.Contain("fragment"));
        Assert.That(OnlyProblemOf<IWithOut>(), Does.Contain("IWithOut.FindByName"));
        Assert.That(OnlyProblemOf<IWithSpan>(), Does.Contain("IWithSpan.FindByAgeIn").And.Contain("ReadOnlySpan<int>"));
    }

    [Test]
    public void A_fragment_without_an_implementation_is_told_how_to_get_one() =>
        Assert.That(OnlyProblemOf<IWithoutImplementation>(), Does.Contain("Purr").And.Contain("AddFragment"));

    [Test]
    public void An_interface_that_the_proxy_cannot_see_is_told_both_cures() =>
        Assert.That(OnlyProblemOf<IHidden>(), Does.Contain("IHidden").And.Contain("public").And.Contain("DynamicProxyGenAssembly2"));

    [Test]
    public void A_type_that_is_no_repository_interface_is_refused()
    {
        Assert.That(OnlyProblemOf<IPurring>(), Does.Contain("IPurring").And.Contain("Repository<"));
        Assert.That(OnlyProblemOf<Cat>(), Does.Contain("Cat").And.Contain("interface"));
    }

    public sealed record Anonymous(string Name);
}
