namespace MongoRepositories;

/// <summary>Keeps a base interface from being registered by scanning. Open generic interfaces are skipped without it.</summary>
[AttributeUsage(AttributeTargets.Interface, Inherited = false)]
public sealed class NotARepositoryAttribute : Attribute;

/// <summary>Turns query filters off for a method, and for what it does through its own repository and template.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class IgnoreQueryFiltersAttribute : Attribute
{
    /// <summary>Turns off all but the tenant's.</summary>
    public IgnoreQueryFiltersAttribute() => Names = [];

    /// <summary>Turns off those with these names.</summary>
    /// <param name="names">Those of <see cref="QueryFilterNames"/>, or those that were given to <c>AddQueryFilter</c>.</param>
    public IgnoreQueryFiltersAttribute(params string[] names) => Names = names ?? throw new ArgumentNullException(nameof(names));

    /// <summary>The names of the filters; empty for all but the tenant's.</summary>
    public IReadOnlyList<string> Names { get; }
}

/// <summary>Runs a repository method in a transaction, or in the one that its caller is in. See <see cref="IMongoTransactions"/>.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class TransactionalAttribute : Attribute;
