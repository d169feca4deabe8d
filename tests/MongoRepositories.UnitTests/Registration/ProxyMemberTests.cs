using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using MongoRepositories.Testing;

namespace MongoRepositories.UnitTests.Registration;

/// <summary>Whether a proxy inherits a member or has it generated, the call arrives as the method that the caller chose.</summary>
public class ProxyMemberTests
{
    public interface INamedCats : IMongoRepository<Cat, string>
    {
        List<Cat> FindByName(string name);
    }

    public interface IRedeclaringCats : IMongoRepository<Cat, string>
    {
        [Query("{ age: { $gt: 1 } }")]
        new IReadOnlyList<Cat> FindAll();
    }

    public interface ICrudCats : ICrudRepository<Cat, string>;

    [TestCase(typeof(INamedCats))]
    [TestCase(typeof(IRedeclaringCats))]
    [TestCase(typeof(ICrudCats))]
    public async Task Each_method_arrives_as_itself_with_its_arguments(Type repository)
    {
        using var services = Register();
        var cats = services.GetRequiredService(repository);
        using var cancellation = new CancellationTokenSource();
        var cat = new Cat("1", "Tom", 3);
        object[] values = ["Tom", cancellation.Token, cat, new[] { cat }, new[] { "1" }, Sort.By("Name"), PageRequest.Of(0, 5)];

        foreach (var method in repository.GetInterfaces().Append(repository).SelectMany(face => face.GetMethods()))
        {
            var arguments = Array.ConvertAll(method.GetParameters(), one => Array.Find(values, one.ParameterType.IsInstanceOfType));

            var call = await ArrivalOf(() => method.Invoke(cats, BindingFlags.DoNotWrapExceptions, null, [.. arguments], null));

            Assert.That(call.Method, Is.EqualTo(method));
            Assert.That(call.Arguments, Is.EqualTo(arguments), $"{method}");
        }
    }

    [Test]
    public void Only_the_methods_of_the_user_are_generated()
    {
        using var services = Register();

        var generated = services.GetRequiredService<INamedCats>().GetType()
            .GetMethods(BindingFlags.Instance | BindingFlags.Public | BindingFlags.DeclaredOnly).Select(method => method.Name).ToList();

        Assert.That(generated, Has.Member(nameof(INamedCats.FindByName)));
        Assert.That(generated, Has.No.Member(nameof(INamedCats.Save)).And.No.Member(nameof(INamedCats.Replace)));
    }

    [Test]
    public async Task A_dynamic_caller_reaches_a_member_that_the_proxy_inherits()
    {
        using var services = Register();
        dynamic cats = services.GetRequiredService<INamedCats>();

        var call = await ArrivalOf(() => cats.FindByIdAsync(id: "1"));

        Assert.That(call.Arguments, Is.EqualTo(new object[] { "1", CancellationToken.None }));
    }

    [Test]
    public void A_repository_does_not_gain_interfaces_that_it_does_not_extend()
    {
        using var services = Register();

        Assert.That(services.GetRequiredService<ICrudCats>(), Is.Not.InstanceOf<IMongoRepository<Cat, string>>());
    }

    private static ServiceProvider Register() => new ServiceCollection()
        .AddSingleton(NoServer.Database)
        .AddMongoRepositories(mongo => mongo
            .AddRepository<INamedCats>().AddRepository<IRedeclaringCats>().AddRepository<ICrudCats>().AddInterceptor<Stopper>())
        .BuildServiceProvider();

    private static async Task<RepositoryCall> ArrivalOf(Func<object> invoke)
    {
        try
        {
            await (invoke() as Task ?? Task.CompletedTask);
        }
        catch (StoppedException stopped)
        {
            return stopped.Call;
        }

        throw new InvalidOperationException("The call did not reach the interceptor.");
    }

    public sealed class Stopper : IRepositoryInterceptor
    {
        public ValueTask<object> InterceptAsync(RepositoryCall call, Func<ValueTask<object>> proceed) => throw new StoppedException(call);
    }

    private sealed class StoppedException(RepositoryCall call) : Exception
    {
        public RepositoryCall Call => call;
    }
}
