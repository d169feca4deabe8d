using MongoRepositories.Migrations;

namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    internal MigrationChoices Migrations { get; } = new();

    /// <summary>Adds a migration. Scanning finds migrations too, unless two registrations use their assembly.</summary>
    public MongoRepositoriesBuilder AddMigration<TMigration>()
        where TMigration : class, IMongoMigration
    {
        Migrations.Add(typeof(TMigration));
        return this;
    }

    /// <summary>
    /// Says whether the host runs the migrations at its start, which by default it does. If not, call
    /// <see cref="IMongoTemplate.MigrateAsync"/>.
    /// </summary>
    public MongoRepositoriesBuilder MigrateAtStart(bool enabled)
    {
        Migrations.IsAtStart = enabled;
        return this;
    }

    /// <summary>
    /// Sets how long the lock on migrations lasts without a renewal, and so how long a killed instance holds up the others. By default
    /// that is 30 seconds. It does not limit how long a migration may take.
    /// </summary>
    /// <param name="lease">From one second to one day. Allow at least twice the time of an election.</param>
    public MongoRepositoriesBuilder UseMigrationLease(TimeSpan lease)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(lease, TimeSpan.FromSeconds(1));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(lease, TimeSpan.FromDays(1));
        Migrations.Lease = lease;
        return this;
    }

    /// <summary>Divides the migrations between this registration and the earlier ones, and says which cannot be placed.</summary>
    internal List<string> DivideMigrationsWith(List<MongoRepositoriesBuilder> earlier)
    {
        foreach (var other in earlier)
        {
            Migrations.YieldTo(other.Migrations);
            other.Migrations.YieldTo(Migrations);
        }

        var own = Migrations.AmbiguousAmong(earlier.SelectMany(other => other.Mapping.Assemblies));
        return [.. own.Union(earlier.SelectMany(other => other.Migrations.AmbiguousAmong(Mapping.Assemblies)))];
    }
}
