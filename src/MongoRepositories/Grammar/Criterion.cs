namespace MongoRepositories.Grammar;

internal enum Keyword
{
    Equal, NotEqual, GreaterThan, GreaterThanEqual, LessThan, LessThanEqual, Between,
    Null, NotNull, True, False, Exists, Empty, NotEmpty, In, NotIn,
    StartingWith, EndingWith, Containing, NotContaining, Like, NotLike, Regex, Near, Within,
}

/// <summary>What the arguments of a criterion are, compared with its property.</summary>
internal enum ArgumentForm
{
    /// <summary>There are none, or the keyword fixes their type (Exists, Near, Within).</summary>
    None,

    /// <summary>Each is a value of the property's type; on a collection, a whole collection.</summary>
    Value,

    /// <summary>The property is a collection, and each argument is one item.</summary>
    Item,

    /// <summary>One argument, a list of values of the property or, on a collection, of its items.</summary>
    List,

    /// <summary>One <c>Interval&lt;T&gt;</c> of values of the property or, on a collection, of its items.</summary>
    Interval,

    /// <summary>A string to be matched against the property's text or, on a collection, its items' text.</summary>
    Text,

    /// <summary>A <c>Regex</c> or <c>BsonRegularExpression</c>, used as it is.</summary>
    Pattern,
}

/// <summary>One condition of a name.</summary>
/// <param name="Path">The properties from the entity down; collections are stepped through.</param>
/// <param name="Keyword">The comparison.</param>
/// <param name="IgnoreCase">True only where it takes effect, AllIgnoreCase included.</param>
/// <param name="Parameters">The positions of its arguments among the method's parameters.</param>
/// <param name="Form">What those arguments are.</param>
/// <param name="Span">Where it stands in the name.</param>
internal sealed record Criterion(
    IReadOnlyList<IPropertyView> Path,
    Keyword Keyword,
    bool IgnoreCase,
    IReadOnlyList<int> Parameters,
    ArgumentForm Form,
    NameSpan Span);
