namespace MongoRepositories.Grammar;

/// <summary>Each has the name of its <c>WarningKind</c>.</summary>
internal enum DoubtKind { IgnoredSubject, DifferentItems }

/// <summary>A name that is valid, but promises more than its query does.</summary>
/// <param name="Kind">The sort of promise.</param>
/// <param name="Message">The cause and the cure, without the method's name.</param>
/// <param name="Span">The part of the name that makes it.</param>
internal sealed record Doubt(DoubtKind Kind, string Message, NameSpan Span);
