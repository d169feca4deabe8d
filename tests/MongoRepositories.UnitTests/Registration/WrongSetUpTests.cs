using Microsoft.Extensions.DependencyInjection;
using static MongoRepositories.UnitTests.Registration.Registering;

namespace MongoRepositories.UnitTests.Registration;

public class WrongSetUpTests
{
    public interface IGrooming
    {
        void Groom();
    }

    public interface IGroomedCats : ICats, IGrooming;

    // Registration only reads these strings. No container is built, so no client is made.
    [TestCase("db.invalid/shop", "not valid")]
    [TestCase("", "not valid")]
    [TestCase("mongodb://app:hunter2@x@db.invalid/shop", "percent-encoded")]
    [TestCase("mongodb://app:hunter2@db.invalid/shop?maxPoolSize=many", "not valid")]
    [TestCase("mongodb://app:hunter2@db.invalid", "names no database")]
    public void A_wrong_connection_string_is_explained_without_its_password(string connectionString, string explanation)
    {
        var error = Assert.Throws<RepositoryDefinitionException>(
            () => new ServiceCollection().AddMongoRepositories(mongo => mongo.UseConnectionString(connectionString)));

        Assert.That(error.ToString(), Does.Contain(explanation).And.Not.Contain("hunter2"));
    }

    [Test]
    public void A_name_that_no_database_can_have_is_refused([Values("", "my shop", "a.b")] string name) =>
        Assert.That(ProblemsOf(mongo => mongo.UseDatabase(name)).Single(), Does.Contain("cannot name a database"));

    [Test]
    public void Without_any_client_resolving_says_how_to_give_one()
    {
        using var container = new ServiceCollection()
            .AddMongoRepositories(mongo => mongo.UseDatabase("shop").AddRepository<ICats>())
            .BuildServiceProvider();

        var error = Assert.Throws<InvalidOperationException>(() => container.GetService<ICats>());

        Assert.That(error.Message, Does.Contain("UseConnectionString").And.Contain("IMongoClient"));
    }

    [Test]
    public void A_service_key_cannot_name_two_databases()
    {
        var services = Register(mongo => mongo.UseServiceKey("archive"));

        var error = Assert.Throws<RepositoryDefinitionException>(() => Register(mongo => mongo.UseServiceKey("archive"), services));

        Assert.That(error.Message, Does.Contain("'archive'"));
    }

    [TestCase(typeof(List<>), "must derive from SimpleMongoRepository")]
    [TestCase(typeof(OnlyDisposables<,>), "no constraint that an entity breaks")]
    [TestCase(typeof(Unfinished<,>), "cannot be created")]
    [TestCase(typeof(Hiding<,>), "Override DeleteAllAsync instead")]
    public void A_wrong_base_class_is_refused(Type baseClass, string explanation) =>
        Assert.That(ProblemsOf(mongo => mongo.UseBaseRepository(baseClass).AddRepository<ICats>()).Single(), Does.Contain(explanation));

    [TestCase(typeof(Cat), "cannot be a IGrooming")]
    [TestCase(typeof(ForeignGrooming), "takes a RepositoryContext<Cat, int>")]
    public void A_wrong_fragment_is_refused(Type fragment, string explanation) => Assert.That(
        ProblemsOf(mongo => mongo.AddFragment(typeof(IGrooming), fragment).AddRepository<IGroomedCats>()), Has.One.Contains(explanation));

    public class OnlyDisposables<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context)
        where T : class, IDisposable;

    public abstract class Unfinished<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context) where T : class;

    public class Hiding<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context) where T : class
    {
        public new long DeleteAll() => throw new NotSupportedException();
    }

    public sealed class ForeignGrooming(RepositoryContext<Cat, int> context) : IGrooming
    {
        public void Groom() => throw new NotSupportedException(context.CollectionName);
    }
}
