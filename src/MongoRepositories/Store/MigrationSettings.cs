namespace MongoRepositories.Store;

/// <summary>The classes of a registration's migrations, and how long their lock lasts without a renewal.</summary>
internal sealed record MigrationSettings(IReadOnlyList<Type> Classes, TimeSpan Lease);
