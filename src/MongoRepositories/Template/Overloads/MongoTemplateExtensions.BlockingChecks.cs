namespace MongoRepositories;

// The blocking forms of checking and normalizing.
public static partial class MongoTemplateExtensions
{
    /// <inheritdoc cref="IMongoTemplate.CheckAsync"/>
    public static DataReport Check<T>(this IMongoTemplate template)
        where T : class => Blocking.Run(() => template.CheckAsync<T>());

    /// <inheritdoc cref="IMongoTemplate.NormalizeAsync"/>
    public static long Normalize<T>(this IMongoTemplate template)
        where T : class => Blocking.Run(() => template.NormalizeAsync<T>());
}
