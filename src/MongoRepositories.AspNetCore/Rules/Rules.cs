using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.AspNetCore;

internal interface IRules
{
    /// <summary>Checks the allow-list against the mapping, and makes its rules.</summary>
    void Compile(IServiceProvider services, Mistakes mistakes);
}

/// <summary>An allow-list in the form that requests are read with.</summary>
internal sealed class Rules<T> : IRules
    where T : class
{
    public AllowList<T> Declared { get; } = new();

    /// <summary>The property path of each sort key, by its name in requests.</summary>
    public OrderedDictionary<string, string> Sorts { get; } = new(StringComparer.OrdinalIgnoreCase);

    public OrderedDictionary<string, FilterRule<T>> Filters { get; } = new(StringComparer.OrdinalIgnoreCase);

    public void Compile(IServiceProvider services, Mistakes mistakes)
    {
        var serializer = services.GetMongoSerializer<T>();
        var list = $"Allow<{typeof(T).Name}>";
        Sorts.Clear();
        Filters.Clear();
        foreach (var (property, name) in Declared.Sorts)
        {
            mistakes.Check($"{list}, Sort({property})", () => AddSort(StoredProperty.Of(property, serializer), name));
        }

        foreach (var (property, match, name) in Declared.Filters)
        {
            mistakes.Check(
                $"{list}, Filter({property})", () => AddFilter(FilterRule<T>.For(StoredProperty.Of(property, serializer), match, name)));
        }

        foreach (var condition in Declared.Conditions)
        {
            mistakes.Check(list, () => AddFilter(condition()));
        }

        foreach (var (name, path) in Sorts)
        {
            mistakes.Check(list, () => services.CheckMongoQuery<T>($"The sort key '{name}' of {typeof(T).Name}", null, Sort.By(path)));
        }

        foreach (var (name, rule) in Filters)
        {
            mistakes.Check(list, () => services.CheckMongoQuery($"The filter '{name}' of {typeof(T).Name}", TrialFilters.For(rule), null));
        }
    }

    private static void Add<TRule>(OrderedDictionary<string, TRule> rules, string name, TRule rule)
    {
        if (name.Length == 0 || name.Any(character => character == ',' || char.IsWhiteSpace(character)))
        {
            throw Mistakes.Of($"'{name}' cannot be a name in a request. Choose one without spaces or commas.");
        }

        if (!rules.TryAdd(name, rule))
        {
            throw Mistakes.Of($"The name '{name}' is taken. Give this one another with the name argument.");
        }
    }

    private void AddFilter(FilterRule<T> rule) => Add(Filters, rule.Name, rule);

    private void AddSort(StoredProperty property, string? name)
    {
        // A scroll token holds the whole key, so an embedded object would give away all its members.
        if (property.Item is not null || property.IsDocument)
        {
            throw Mistakes.Of("A collection or an embedded object cannot be a sort key. Choose a single value.");
        }

        name ??= property.DefaultName;
        if (name.ToUpperInvariant() is "ASC" or "DESC")
        {
            throw Mistakes.Of($"'{name}' is a direction. Give this key another name with the name argument.");
        }

        Add(Sorts, name, property.Path);
    }
}
