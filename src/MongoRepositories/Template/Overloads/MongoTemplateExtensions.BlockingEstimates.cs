namespace MongoRepositories;

public static partial class MongoTemplateExtensions
{
    /// <inheritdoc cref="IMongoTemplate.EstimatedCountAsync"/>
    public static long EstimatedCount<T>(this IMongoTemplate template)
        where T : class => Blocking.Run(() => template.EstimatedCountAsync<T>());
}
