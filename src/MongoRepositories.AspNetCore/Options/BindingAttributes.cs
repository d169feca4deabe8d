namespace MongoRepositories;

/// <summary>
/// Sets one route's options for a <see cref="PageQuery{T}"/>, <see cref="SortQuery{T}"/>, <see cref="ScrollQuery{T}"/> or
/// <see cref="FilterQuery{T}"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter | AttributeTargets.Property)]
public sealed class QueryBindingAttribute : Attribute
{
    /// <summary>Goes before each name, with an underscore: <c>orders</c> gives <c>orders_page</c>.</summary>
    public string? Prefix { get; set; }

    /// <summary>The name of the allow-list to use in place of the entity's unnamed one.</summary>
    public string? AllowList { get; set; }

    /// <summary>The size when the request gives none. 0 stands for <see cref="MongoWebOptions.DefaultSize"/>.</summary>
    public int DefaultSize { get; set; }

    /// <summary>What a larger size is cut to. 0 stands for <see cref="MongoWebOptions.MaxSize"/>.</summary>
    public int MaxSize { get; set; }

    /// <summary>The order when the request gives none, written as in a request: <c>lastname,desc</c>.</summary>
    public string? DefaultSort { get; set; }

    /// <summary>
    /// Whether a page has <c>offset</c> and <c>limit</c> in the OpenAPI document, and in its links unless the request gives a <c>page</c>.
    /// Both styles are read either way.
    /// </summary>
    public bool PreferOffsets { get; set; }
}

/// <summary>Says where a <see cref="RouteEntity{T}"/> comes from.</summary>
/// <param name="name">The route parameter that holds the id.</param>
[AttributeUsage(AttributeTargets.Parameter | AttributeTargets.Property)]
public sealed class RouteIdAttribute(string name = "id") : Attribute
{
    /// <summary>The route parameter that holds the id.</summary>
    public string Name { get; } = name;

    /// <summary>The repository interface to ask. Needed only if the entity has several.</summary>
    public Type? Repository { get; set; }
}
