using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace MongoRepositories.IntegrationTests.Warnings;

public class WarningLogTests : DatabaseTest
{
    [Test]
    public async Task A_host_logs_a_warning_once_when_it_starts()
    {
        await using var services = Container(mongo => Both(mongo).UseIndexMode(IndexMode.None));

        await services.GetServices<IHostedService>().OfType<IHostedLifecycleService>().Single().StartingAsync(default);
        var atStart = Logged(services);
        services.GetRequiredService<ILetters>();

        Assert.That(atStart, Has.One.Contains("Draft<string>").And.One.Contains("Draft<int>").And.One.Contains("[Document("));
        Assert.That(Logged(services), Is.EqualTo(atStart));
    }

    [Test]
    public void A_container_logs_a_warning_once_with_its_first_repository()
    {
        using var services = Container(mongo => Both(mongo));

        services.GetRequiredService<ILetters>();
        services.GetRequiredService<INumbers>();

        Assert.That(Logged(services), Has.Count.EqualTo(1).And.All.StartsWith("SharedCollection: "));
    }

    [Test]
    public void A_factory_logs_the_warning_of_an_interface_that_it_meets_later()
    {
        using var services = new ServiceCollection().AddFakeLogging().BuildServiceProvider();
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddRepository<ILetters>(), services);
        Assert.That(Logged(services), Is.Empty);

        factory.Create<INumbers>();
        factory.Create<INumbers>();

        Assert.That(Logged(services), Has.Count.EqualTo(1));
    }

    [Test]
    public void Strict_refuses_the_registration() => Assert.That(
        () => Container(mongo => Both(mongo).Strict()),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("'draft'"));

    [Test]
    public void Strict_refuses_a_later_interface_each_time()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.Strict().AddRepository<ILetters>());

        Assert.Throws<RepositoryDefinitionException>(() => factory.Create<INumbers>());
        Assert.Throws<RepositoryDefinitionException>(() => factory.Create<INumbers>());
    }

    [TestCase(WarningKind.SharedCollection, 0)]
    [TestCase(WarningKind.UnstoredState, 1)]
    public void Only_the_accepted_kind_is_silenced(WarningKind accepted, int expected)
    {
        using var services = Container(mongo => Both(mongo).Map<Draft<int>>(draft => draft.Annotate(new AcceptWarningAttribute(accepted))));

        services.GetRequiredService<ILetters>();

        Assert.That(Logged(services), Has.Count.EqualTo(expected));
    }

    private static MongoRepositoriesBuilder Both(MongoRepositoriesBuilder mongo) =>
        mongo.AddRepository<ILetters>().AddRepository<INumbers>();

    private static List<string> Logged(IServiceProvider services) =>
        [.. services.GetFakeLogCollector().GetSnapshot().Where(entry => entry.Id == 100).Select(entry => entry.Message)];

    private ServiceProvider Container(Action<MongoRepositoriesBuilder> configure) =>
        new ServiceCollection().AddFakeLogging().AddSingleton(Database).AddMongoRepositories(configure).BuildServiceProvider();

    public record Draft<T>(int Id, T Content);

    public interface ILetters : IMongoRepository<Draft<string>, int>;

    public interface INumbers : IMongoRepository<Draft<int>, int>;
}
