using MongoRepositories.Testing;

namespace MongoRepositories.UnitTests.Registration;

public class ProxyTypeTests
{
    public interface IFewCats : IRepository<Cat, string>;

    [Test]
    public void An_interface_has_one_class_however_often_it_is_registered()
    {
        var (first, second) = (ClassOf<ICats>(), ClassOf<ICats>());

        Assert.That(second, Is.SameAs(first));
    }

    // In a shared module, each class takes longer to make than the one before.
    [Test]
    public void Each_interface_has_a_module_of_its_own() => Assert.That(ClassOf<IFewCats>().Module, Is.Not.SameAs(ClassOf<ICats>().Module));

    private static Type ClassOf<TRepository>()
        where TRepository : class => new MongoRepositoryFactory(NoServer.Database).Create<TRepository>().GetType();
}
