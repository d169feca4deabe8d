namespace MongoRepositories;

/// <summary>A migration failed, or lost its lock. No later migration has run. What it threw is the inner exception.</summary>
public sealed class MigrationException : Exception
{
    /// <summary>Creates the exception.</summary>
    public MigrationException(string migrationName, string message, Exception? innerException = null)
        : base(message, innerException) => MigrationName = migrationName;

    /// <summary>The name of the migration.</summary>
    public string MigrationName { get; }
}
