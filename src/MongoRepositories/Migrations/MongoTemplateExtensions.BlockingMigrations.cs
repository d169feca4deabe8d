namespace MongoRepositories;

public static partial class MongoTemplateExtensions
{
    /// <inheritdoc cref="IMongoTemplate.MigrateAsync"/>
    public static void Migrate(this IMongoTemplate template) => Blocking.Run(() => template.MigrateAsync());
}
