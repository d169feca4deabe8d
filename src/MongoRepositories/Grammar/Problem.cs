namespace MongoRepositories.Grammar;

internal enum ProblemKind
{
    NameSyntax,
    UnknownProperty,
    ParameterCount,
    ParameterType,
    UnsuitableKeyword,
    ReturnType,
    AmbiguousName,

    /// <summary>A sort, page, limit or scroll position that clashes with another part of the method.</summary>
    SpecialParameter,

    /// <summary>The name passes one of the limits of <see cref="StepBudget"/>.</summary>
    TooComplex,
}

/// <summary>A reason why a method cannot be implemented.</summary>
/// <param name="Kind">The sort of mistake.</param>
/// <param name="Message">The cause and the cure, without the method's name.</param>
/// <param name="Span">The offending part of the name; all of it when no one part is at fault.</param>
/// <param name="Parameter">The position of the offending parameter.</param>
/// <param name="Suggestion">Text to put in place of <paramref name="Span"/>.</param>
internal sealed record Problem(ProblemKind Kind, string Message, NameSpan Span, int? Parameter = null, string? Suggestion = null)
{
    /// <summary>The document that would have had to store the text of <see cref="Span"/> as a property, or as the end of one.</summary>
    public IValueView? Owner { get; init; }
}
