using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>How a filter was written. That decides which rules apply to it.</summary>
internal enum FilterOrigin
{
    /// <summary>Made from a method's name, an example or an id.</summary>
    Generated,

    /// <summary>A lambda, or a LINQ query.</summary>
    Lambda,

    /// <summary>Made with the driver's builders, which can hold lambdas and JSON alike.</summary>
    Builder,

    /// <summary>JSON or a <c>BsonDocument</c> that a caller passed.</summary>
    Json,

    /// <summary>The JSON of an attribute, whose names were resolved at registration.</summary>
    Declared,

    /// <summary>It tests stored values exactly as it should, such as one that has been rewritten. No rule applies.</summary>
    Stored,
}

/// <summary>A caller's filter as BSON, before the rules have seen it.</summary>
internal readonly record struct RenderedFilter(BsonDocument Document, FilterOrigin Origin);

/// <summary>What a filter asks of one field. Unless a rule takes whole tests, it is shown what is inside a <c>$not</c>.</summary>
/// <param name="Name">The field as the filter names it, which inside <c>$elemMatch</c> is relative to the item.</param>
/// <param name="Test">A value, a pattern, or a document of operators.</param>
/// <param name="Path">What the mapping knows of the field; null if the documents here are no entities.</param>
/// <param name="Origin">How the filter was written.</param>
internal readonly record struct FieldCondition(string Name, BsonValue Test, ResolvedPath? Path, FilterOrigin Origin)
{
    /// <summary>Whether the field is a list, and the test is of one of its items.</summary>
    public bool IsOnItem { get; init; }

    public BsonDocument? Operators => BsonFilter.OperatorsOf(Test);
}

/// <summary>One thing that must hold for the conditions of every filter. <see cref="FilterRewriter"/> lists the rules.</summary>
internal abstract class FilterRule
{
    /// <summary>Whether it is shown a field's whole test, and itself goes into <c>$not</c>, <c>$all</c> and <c>$elemMatch</c>.</summary>
    public virtual bool TakesWholeTests => false;

    /// <summary>Whether it is shown the conditions inside <c>$not</c> and <c>$nor</c>.</summary>
    public virtual bool SeesNegations => true;

    /// <summary>Whether it would go wrong after <c>$unwind</c>, as it takes each list of the mapping for a list.</summary>
    public virtual bool NeedsListsWhole => false;

    /// <summary>Whether it sees the conditions by which projections and updates pick items. How those were written is not known.</summary>
    public virtual bool AppliesToItems => AppliesTo(FilterOrigin.Declared);

    public virtual bool AppliesTo(FilterOrigin origin) => true;

    /// <summary>The same filter, in the shape in which this rule is to see it.</summary>
    public virtual BsonDocument Prepare(BsonDocument filter) => filter;

    /// <summary>The filter to send in place of a condition; null to leave it. A rule refuses a condition by throwing.</summary>
    public abstract BsonDocument? Rewrite(in FieldCondition condition);

    /// <summary>The expression to send in place of that of an <c>$expr</c>; null to leave it.</summary>
    public virtual BsonValue? RewriteExpression(BsonValue expression, FieldScope scope) => null;

    /// <summary>Sees the expression of an <c>$expr</c>.</summary>
    public virtual void CheckExpression(BsonValue expression, FieldScope scope)
    {
    }
}
