namespace MongoRepositories;

/// <summary>
/// A change to stored data that runs once for a database. It runs again if it fails, or if its process dies before it is recorded, so
/// write it to be safe to repeat. Its constructor can take services, and is called at each start.
/// </summary>
public interface IMongoMigration
{
    /// <summary>Identifies the migration in the database, so it must never change. Migrations run in the ordinal order of it.</summary>
    string Name { get; }

    /// <summary>Makes the change.</summary>
    /// <param name="template">Has no query filter, not even the tenant's. It reads from the primary and writes to a majority.</param>
    /// <param name="cancellationToken">Is cancelled by the caller, or when the lock is about to pass to another instance.</param>
    Task RunAsync(IMongoTemplate template, CancellationToken cancellationToken);
}
