namespace MongoRepositories;

/// <summary>
/// Gives a short method name a long one as its query: <c>[Derive("FindByActiveTrueAndAgeGreaterThan")] Adults(int age)</c>.
/// </summary>
/// <param name="name">The name to derive the query from.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class DeriveAttribute(string name) : Attribute
{
    /// <summary>The name to derive the query from.</summary>
    public string Name => name;
}

/// <summary>
/// Gives a method its filter, in shell-style JSON with property names. <c>?0</c>, <c>?name</c>, <c>?name.Member</c> and <c>?#registered</c>
/// stand for values, never for keys or operators.
/// </summary>
/// <param name="filter">The filter. Without one, the method's name gives it.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class QueryAttribute(string? filter = null) : Attribute
{
    /// <summary>The filter.</summary>
    public string? Filter => filter;

    /// <summary>The fields to fetch, such as <c>{ Firstname: 1 }</c>. Saving an entity that was read this way loses the others.</summary>
    public string? Fields { get; set; }

    /// <summary>The first sort keys, such as <c>{ Age: -1 }</c>. A caller's sort adds to them.</summary>
    public string? Sort { get; set; }

    /// <summary>Counts the matches.</summary>
    public bool Count { get; set; }

    /// <summary>Tells whether anything matches.</summary>
    public bool Exists { get; set; }

    /// <summary>Deletes the matches.</summary>
    public bool Delete { get; set; }
}

/// <summary>
/// Updates every match of the method's name or <see cref="QueryAttribute"/>. The method may return how many were changed.
/// </summary>
/// <param name="update">Update operators, or an array of stages, with placeholders.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class UpdateAttribute(string update) : Attribute
{
    /// <summary>Update operators, or an array of stages.</summary>
    public string Update => update;

    /// <summary>
    /// One filter for each <c>$[name]</c> of the update, with property names and placeholders: <c>{ 'slot.Sku': ?sku }</c>.
    /// </summary>
    public string[] ArrayFilters { get; set; } = [];
}

/// <summary>Runs an aggregation pipeline on the entities that the caller may see.</summary>
/// <param name="stages">One string for each stage, with placeholders.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class AggregationAttribute(params string[] stages) : Attribute
{
    /// <summary>The stages.</summary>
    public string[] Stages => stages;
}

/// <summary>Options for the command of a derived or declared method.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class QueryOptionsAttribute : Attribute
{
    /// <summary>A locale, or a collation such as <c>{ locale: 'en', strength: 2 }</c>. A <c>Collation</c> argument wins over it.</summary>
    public string? Collation { get; set; }

    /// <summary>The index to use: its name, or its keys such as <c>{ Lastname: 1 }</c>.</summary>
    public string? Hint { get; set; }

    /// <summary>A mode such as <c>secondaryPreferred</c>. A transaction reads from the primary all the same.</summary>
    public string? ReadPreference { get; set; }

    /// <summary>How long the server may work on a read.</summary>
    public int MaxTimeMilliseconds { get; set; }

    /// <summary>Shown with the command in the server's log and profiler.</summary>
    public string? Comment { get; set; }

    /// <summary>How many documents each reply holds.</summary>
    public int BatchSize { get; set; }

    /// <summary>Lets a large sort or group use the server's disk.</summary>
    public bool AllowDiskUse { get; set; }

    /// <summary>
    /// Lets declared JSON name a field that is not mapped although it resembles a property, which is otherwise taken for a
    /// misspelling.
    /// </summary>
    public bool AllowUnmappedFields { get; set; }
}
