namespace MongoRepositories;

/// <summary>Marks a repository. Extend this alone, and redeclare members of the other interfaces, to expose only those.</summary>
/// <typeparam name="T">The entity.</typeparam>
/// <typeparam name="TId">The type of its id.</typeparam>
public interface IRepository<T, TId>
    where T : class;
