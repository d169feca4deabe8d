using MongoRepositories.Errors;

namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    /// <summary>
    /// Adds a repository interface that extends none of the library's, such as one of a project that does not reference the library.
    /// A method with the name of a built-in member runs that member, and any other is a query.
    /// </summary>
    /// <typeparam name="TRepository">The interface.</typeparam>
    /// <typeparam name="T">The entity.</typeparam>
    /// <typeparam name="TId">The type of its id.</typeparam>
    public MongoRepositoriesBuilder AddRepository<TRepository, T, TId>()
        where TRepository : class
        where T : class
    {
        var (repository, marker) = (typeof(TRepository), typeof(IRepository<T, TId>));
        if (Custom.MarkerOf(repository) is { } other && other != marker)
        {
            Problems.Add($"{repository.Display()} is added as an {marker.Display()}, but it is an {other.Display()} already. "
                + "A repository has one entity and one id type: declare an interface for each.");
            return this;
        }

        Custom.Markers[repository] = marker;
        Mapping.Assemblies.Add(typeof(T).Assembly);
        return AddRepository<TRepository>();
    }
}
