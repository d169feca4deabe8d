namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    /// <summary>
    /// Turns this release's warnings about declarations into a <see cref="RepositoryDefinitionException"/>. Without it they are logged.
    /// </summary>
    public MongoRepositoriesBuilder Strict()
    {
        Mapping.Warnings.IsStrict = true;
        return this;
    }
}
