using MongoRepositories.AspNetCore;

namespace MongoRepositories;

/// <summary>The application's allow-lists, defaults and limits for request binding. They are checked when it starts.</summary>
public sealed class MongoWebOptions
{
    /// <summary>The size of a page or window when the request gives none. 20 unless set.</summary>
    public int DefaultSize { get; set; } = 20;

    /// <summary>What a larger size is cut to. 2,000 unless set.</summary>
    public int MaxSize { get; set; } = 2000;

    /// <summary>The most sort keys that a request may give, up to 16. 5 unless set.</summary>
    public int MaxSortKeys { get; set; } = 5;

    /// <summary>The most values that a request may give one filter parameter, up to 1,000. 100 unless set.</summary>
    public int MaxFilterValues { get; set; } = 100;

    /// <summary>Sets <see cref="QueryBindingAttribute.PreferOffsets"/> for every route.</summary>
    public bool PreferOffsets { get; set; }

    /// <summary>
    /// Query parameters that a route with paging, sorting or a filter lets pass although it does not bind them, such as <c>culture</c>.
    /// A last <c>*</c> stands for any text. Well-known ones such as <c>utm_source</c> pass without being listed.
    /// </summary>
    public ICollection<string> IgnoredParameters { get; } = [];

    internal Dictionary<(Type Entity, string? Name), IRules> Rules { get; } = [];

    /// <summary>Adds to what requests may sort and filter an entity by.</summary>
    public MongoWebOptions Allow<T>(Action<AllowList<T>> configure)
        where T : class => Add(null, configure);

    /// <summary>Adds to a separate list, for the routes that name it in <see cref="QueryBindingAttribute.AllowList"/>.</summary>
    public MongoWebOptions Allow<T>(string name, Action<AllowList<T>> configure)
        where T : class
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return Add(name, configure);
    }

    private MongoWebOptions Add<T>(string? name, Action<AllowList<T>> configure)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(configure);
        Rules.TryAdd((typeof(T), name), new Rules<T>());
        configure(((Rules<T>)Rules[(typeof(T), name)]).Declared);
        return this;
    }
}
