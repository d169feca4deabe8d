using System.Collections.Immutable;

namespace MongoRepositories.Domain;

internal readonly record struct TextRule(StringMatch Match, bool IgnoreCase);

/// <summary>What an example matcher was told. Paths are C# names joined by dots.</summary>
internal sealed record ExampleRules(bool Any)
{
    public ImmutableHashSet<string> Ignored { get; init; } = [];

    public ImmutableHashSet<string> Included { get; init; } = [];

    public bool IncludeNulls { get; init; }

    public TextRule Text { get; init; }

    public ImmutableDictionary<string, TextRule> TextByPath { get; init; } = [];
}
