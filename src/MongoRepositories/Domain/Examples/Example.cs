using System.Linq.Expressions;
using MongoRepositories.Domain;

namespace MongoRepositories;

/// <summary>Makes queries from partly filled entities.</summary>
public static class Example
{
    /// <summary>
    /// Each member of <paramref name="probe"/> is a condition, except those that are null, the default of their type or empty.
    /// The matcher can include these too.
    /// </summary>
    public static Example<T> Of<T>(T probe, ExampleMatcher<T>? matcher = null)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(probe);
        return new(probe, matcher ?? ExampleMatcher.MatchingAll<T>(), assigned: null);
    }

    /// <summary>Exactly the members that the expression assigns are conditions: <c>() => new Person { Active = false }</c>.</summary>
    public static Example<T> From<T>(Expression<Func<T>> probe, ExampleMatcher<T>? matcher = null)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(probe);
        var assigned = AssignedMembers.Of(probe.Body) ?? throw new ArgumentException(
            "Example.From needs an expression that creates the probe, like () => new Person { Active = false }. "
            + "For an existing object, use Example.Of.",
            nameof(probe));
        return new(probe.Compile(preferInterpretation: true)(), matcher ?? ExampleMatcher.MatchingAll<T>(), assigned);
    }
}

/// <summary>A probe and the rules for matching it. See <see cref="Example"/>.</summary>
public sealed class Example<T>
{
    internal Example(T probe, ExampleMatcher<T> matcher, AssignedMembers? assigned)
    {
        Probe = probe;
        Matcher = matcher;
        Assigned = assigned;
    }

    /// <summary>The object whose members are the conditions.</summary>
    public T Probe { get; }

    /// <summary>The rules for matching.</summary>
    public ExampleMatcher<T> Matcher { get; }

    internal AssignedMembers? Assigned { get; }
}
