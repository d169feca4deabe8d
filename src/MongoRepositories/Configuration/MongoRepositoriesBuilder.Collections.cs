namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    /// <summary>Chooses the collection of a class and its subclasses at each call, such as one for each tenant or each month.</summary>
    /// <param name="name">Is asked once for a call, with the services of the scope that the repository or template came from.</param>
    public MongoRepositoriesBuilder UseCollectionName<T>(Func<IServiceProvider, string> name)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(name);
        Mapping.Annotations.MappedTypes.Add(typeof(T));
        Mapping.CollectionChoices[typeof(T)] = new(typeof(T), name);
        return this;
    }
}
