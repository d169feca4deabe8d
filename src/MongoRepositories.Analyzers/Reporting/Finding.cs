using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace MongoRepositories.Analyzers;

/// <summary>Where a finding is shown.</summary>
/// <param name="Location">What is underlined.</param>
/// <param name="IsExact">It is the offending text and no more, so a fix may replace it.</param>
internal sealed record Place(Location Location, bool IsExact = false);

/// <summary>Something to report.</summary>
internal sealed record Finding(DiagnosticDescriptor Rule, string Message, Place Place, string? Suggestion = null)
{
    public Diagnostic About(string subject) => Diagnostic.Create(
        Rule,
        Place.Location,
        Suggestion is not null && Place.IsExact ? ImmutableDictionary<string, string?>.Empty.Add(Rules.Replacement, Suggestion) : null,
        subject,
        Message);
}
