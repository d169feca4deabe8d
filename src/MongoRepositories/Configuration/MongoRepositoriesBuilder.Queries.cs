namespace MongoRepositories;

/// <summary>What the host does about the declared indexes when it starts.</summary>
public enum IndexMode
{
    /// <summary>Creates the missing ones.</summary>
    Create,

    /// <summary>Fails if one is missing.</summary>
    Verify,

    /// <summary>Nothing.</summary>
    None,
}

public sealed partial class MongoRepositoriesBuilder
{
    internal Dictionary<string, QueryValue> QueryValues { get; } = [];

    /// <summary>Chooses what the host does about the declared indexes when it starts. No mode drops or changes an index.</summary>
    public MongoRepositoriesBuilder UseIndexMode(IndexMode mode) =>
        Enum.IsDefined(mode) ? Set(host => host.IndexMode = mode) : throw new ArgumentOutOfRangeException(nameof(mode));

    /// <summary>Names a value that declared queries can use as <c>?#name</c>. Each call gets it from the caller's scope.</summary>
    public MongoRepositoriesBuilder AddQueryValue<TValue>(string name, Func<IServiceProvider, TValue> value)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(value);
        QueryValues[name] = name.All(character => char.IsLetterOrDigit(character) || character == '_')
            ? new(typeof(TValue), services => value(services))
            : throw new ArgumentException(
                "A placeholder could not spell this name. Use letters, digits and '_', without the '?#'.", nameof(name));
        return this;
    }
}
