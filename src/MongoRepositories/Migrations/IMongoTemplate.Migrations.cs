namespace MongoRepositories;

public partial interface IMongoTemplate
{
    /// <summary>
    /// Runs the migrations that this database has not had, or waits while another instance does. A host does this at its start, before
    /// it creates indexes. Migrations get their services from this template's scope, and join no transaction of the caller's.
    /// </summary>
    /// <exception cref="MigrationException">A migration failed, or lost its lock.</exception>
    /// <exception cref="RepositoryDefinitionException">A migration's name is empty, or is that of another.</exception>
    Task MigrateAsync(CancellationToken cancellationToken = default) =>
        throw new NotSupportedException($"{GetType().Name} does not implement IMongoTemplate.MigrateAsync.");
}
