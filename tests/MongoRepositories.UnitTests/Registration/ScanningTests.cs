using Microsoft.Extensions.DependencyInjection;
using static MongoRepositories.UnitTests.Registration.Registering;

namespace MongoRepositories.UnitTests.Registration;

public class ScanningTests
{
    public interface IOpen<T> : IMongoRepository<T, string> where T : class;

    [NotARepository]
    public interface IShared : IOpen<Cat>;

    public interface IKittens : IShared;

    public interface IUnrelated;

    [Test]
    public void Scanning_takes_closed_repository_interfaces_that_are_not_marked()
    {
        var services = Register(mongo => mongo.AddRepositoriesFromAssemblyOf<Cat>(type => type.DeclaringType == typeof(ScanningTests)));

        Assert.That(OwnServices(services), Is.EqualTo(new[] { (typeof(IKittens), ServiceLifetime.Transient) }));
    }

    [Test]
    public void A_repository_that_is_scanned_and_added_is_registered_once()
    {
        var services = Register(mongo => mongo.AddRepository<ICats>().AddRepositoriesFromAssemblyOf<Cat>(type => type == typeof(ICats)));

        Assert.That(OwnServices(services), Has.Length.EqualTo(1));
    }

    [Test]
    public void A_repository_cannot_belong_to_two_registrations()
    {
        var services = Register(mongo => mongo.AddRepository<ICats>());

        Assert.That(
            () => Register(mongo => mongo.AddRepository<ICats>(), services),
            Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("ICats"));
    }

    private static (Type, ServiceLifetime)[] OwnServices(IServiceCollection services) =>
        [.. services.Where(service => service.ServiceType.Assembly == typeof(Cat).Assembly)
            .Select(service => (service.ServiceType, service.Lifetime))];
}
