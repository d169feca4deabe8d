namespace MongoRepositories;

/// <summary>Conditions of the method's name that And joins, and that step into one collection, are met by one item.</summary>
/// <param name="required">False says that different items may meet them.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class SameItemAttribute(bool required = true) : Attribute
{
    /// <summary>Whether one item must meet them all.</summary>
    public bool Required => required;
}

/// <summary>A null argument leaves its condition out. A delete or an update that is left with no condition is refused.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class SkipIfNullAttribute : Attribute;
