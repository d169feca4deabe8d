using MongoRepositories.Testing;

namespace MongoRepositories.UnitTests.Warnings;

internal static class Strictly
{
    /// <summary>The warnings of a class that registers without <c>Strict()</c>.</summary>
    public static IReadOnlyList<string> WarningsOf(Type entity, Action<MongoRepositoriesBuilder>? configure = null)
    {
        Meet(entity, mongo => configure?.Invoke(mongo));
        try
        {
            Meet(entity, mongo => (configure ?? (_ => { }))(mongo.Strict()));
            return [];
        }
        catch (RepositoryDefinitionException refused)
        {
            return refused.Problems;
        }
    }

    private static void Meet(Type entity, Action<MongoRepositoriesBuilder> configure) =>
        typeof(IMongoTemplate).GetMethod(nameof(IMongoTemplate.GetCollectionName)).MakeGenericMethod(entity).Invoke(
            new MongoRepositoryFactory(NoServer.Database, configure).Template,
            System.Reflection.BindingFlags.DoNotWrapExceptions,
            binder: null,
            parameters: null,
            culture: null);
}
