using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.UnitTests.Registration;

public sealed record Cat(string Id, string Name, int Age);

public interface ICats : IMongoRepository<Cat, string>;

internal static class Registering
{
    /// <summary>Registers with a database that fails the test if it is asked for.</summary>
    public static IServiceCollection Register(Action<MongoRepositoriesBuilder> configure, IServiceCollection services = null) =>
        (services ?? new ServiceCollection()).AddMongoRepositories(
            mongo => configure(mongo.UseDatabase(_ => throw new AssertionException("Registration must not need a database."))));

    public static IReadOnlyList<string> ProblemsOf(Action<MongoRepositoriesBuilder> configure) =>
        Assert.Throws<RepositoryDefinitionException>(() => Register(configure)).Problems;

    public static string OnlyProblemOf<TRepository>()
        where TRepository : class => ProblemsOf(mongo => mongo.AddRepository<TRepository>()).Single();
}
