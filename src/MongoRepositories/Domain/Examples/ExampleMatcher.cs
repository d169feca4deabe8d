using System.Collections.Immutable;
using System.Linq.Expressions;
using MongoRepositories.Domain;

namespace MongoRepositories;

/// <summary>How a probe's text is compared with stored text.</summary>
public enum StringMatch
{
    /// <summary>The whole text.</summary>
    Exact,

    /// <summary>The stored text starts with the probe's.</summary>
    Starting,

    /// <summary>The stored text ends with the probe's.</summary>
    Ending,

    /// <summary>The stored text contains the probe's.</summary>
    Containing,

    /// <summary>The probe's text is a regular expression. Never use this for text that a user typed.</summary>
    Regex,
}

/// <summary>Starts the rules for an <see cref="Example"/>.</summary>
public static class ExampleMatcher
{
    /// <summary>Every condition must hold.</summary>
    public static ExampleMatcher<T> MatchingAll<T>() => new(new ExampleRules(Any: false));

    /// <summary>One condition is enough. A probe without conditions matches everything.</summary>
    public static ExampleMatcher<T> MatchingAny<T>() => new(new ExampleRules(Any: true));
}

/// <summary>The rules for matching a probe. Each method returns a new matcher.</summary>
public sealed class ExampleMatcher<T>
{
    internal ExampleMatcher(ExampleRules rules) => Rules = rules;

    internal ExampleRules Rules { get; }

    /// <summary>These members, and all below them, are no conditions.</summary>
    public ExampleMatcher<T> Ignoring(params Expression<Func<T, object?>>[] paths) =>
        new(Rules with { Ignored = Rules.Ignored.Union(PathsOf(paths)), Included = Rules.Included.Except(PathsOf(paths)) });

    /// <summary>These members are conditions even when they are null, the default of their type or empty.</summary>
    public ExampleMatcher<T> Including(params Expression<Func<T, object?>>[] paths) =>
        new(Rules with { Included = Rules.Included.Union(PathsOf(paths)), Ignored = Rules.Ignored.Except(PathsOf(paths)) });

    /// <summary>A null member, other than the id and the version, matches only null and missing values.</summary>
    public ExampleMatcher<T> IncludingNulls() => new(Rules with { IncludeNulls = true });

    /// <summary>Text is compared without regard to letter case, where <see cref="With"/> does not say otherwise.</summary>
    public ExampleMatcher<T> IgnoringCase() => new(Rules with { Text = Rules.Text with { IgnoreCase = true } });

    /// <summary>How text is compared, where <see cref="With"/> does not say otherwise.</summary>
    public ExampleMatcher<T> WithStringMatch(StringMatch match) => new(Rules with { Text = Rules.Text with { Match = Known(match) } });

    /// <summary>How the text of one member is compared.</summary>
    public ExampleMatcher<T> With(Expression<Func<T, string?>> path, StringMatch match, bool ignoreCase = false) =>
        new(Rules with { TextByPath = Rules.TextByPath.SetItem(MemberChain.PathOf(path), new TextRule(Known(match), ignoreCase)) });

    private static StringMatch Known(StringMatch match) =>
        Enum.IsDefined(match) ? match : throw new ArgumentOutOfRangeException(nameof(match), match, "This is no member of StringMatch.");

    private static ImmutableArray<string> PathsOf(Expression<Func<T, object?>>[] paths)
    {
        ArgumentNullException.ThrowIfNull(paths);
        return [.. paths.Select(path => MemberChain.PathOf(path, nameof(paths)))];
    }
}
