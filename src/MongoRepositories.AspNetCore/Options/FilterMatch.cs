namespace MongoRepositories;

/// <summary>How a query parameter's value is compared with a property, or with each item of a collection.</summary>
public enum FilterMatch
{
    /// <summary>It is the value.</summary>
    Equal,

    /// <summary>It is the text, in any letter case.</summary>
    EqualIgnoreCase,

    /// <summary>It starts with the text. An index can serve this.</summary>
    StartsWith,

    /// <summary>It starts with the text, in any letter case. An index can serve this.</summary>
    StartsWithIgnoreCase,

    /// <summary>It contains the text.</summary>
    Contains,

    /// <summary>It contains the text, in any letter case.</summary>
    ContainsIgnoreCase,

    /// <summary>It is above the number, date or time.</summary>
    GreaterThan,

    /// <summary>It is the number, date or time, or above it.</summary>
    GreaterThanOrEqual,

    /// <summary>It is below the number, date or time.</summary>
    LessThan,

    /// <summary>It is the number, date or time, or below it.</summary>
    LessThanOrEqual,
}
