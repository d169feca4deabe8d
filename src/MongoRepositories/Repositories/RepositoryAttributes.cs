namespace MongoRepositories;

/// <summary>Keeps a base interface from being registered by scanning. Open generic interfaces are skipped without it.</summary>
[AttributeUsage(AttributeTargets.Interface, Inherited = false)]
public sealed class NotARepositoryAttribute : Attribute;

/// <summary>Turns the query filters off for a method, and for what it does through its own repository and template.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class IgnoreQueryFiltersAttribute : Attribute;

/// <summary>Runs a repository method in a transaction, or in the one that its caller is in. See <see cref="IMongoTransactions"/>.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class TransactionalAttribute : Attribute;
