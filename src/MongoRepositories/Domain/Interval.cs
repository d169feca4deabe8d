using System.Text.Json.Serialization;
using MongoRepositories.Domain;

namespace MongoRepositories;

/// <summary>Makes the one argument of a <c>Between</c> that says which ends belong to it.</summary>
public static class Interval
{
    /// <summary>Both ends included.</summary>
    public static Interval<T> Closed<T>(T from, T to) => new(from, IntervalEnd.Included, to, IntervalEnd.Included);

    /// <summary><paramref name="from"/> included and <paramref name="to"/> excluded, as suits days and months.</summary>
    public static Interval<T> ClosedOpen<T>(T from, T to) => new(from, IntervalEnd.Included, to, IntervalEnd.Excluded);

    /// <summary><paramref name="from"/> excluded and <paramref name="to"/> included.</summary>
    public static Interval<T> OpenClosed<T>(T from, T to) => new(from, IntervalEnd.Excluded, to, IntervalEnd.Included);

    /// <summary>Both ends excluded, as with two plain arguments.</summary>
    public static Interval<T> Open<T>(T from, T to) => new(from, IntervalEnd.Excluded, to, IntervalEnd.Excluded);

    /// <summary><paramref name="from"/> and all above it.</summary>
    public static Interval<T> AtLeast<T>(T from) => new(from, IntervalEnd.Included, default, IntervalEnd.Unbounded);

    /// <summary><paramref name="to"/> and all below it.</summary>
    public static Interval<T> AtMost<T>(T to) => new(default, IntervalEnd.Unbounded, to, IntervalEnd.Included);
}

/// <summary>How an <see cref="Interval{T}"/> ends on one side.</summary>
public enum IntervalEnd
{
    /// <summary>The value belongs to the interval.</summary>
    Included,

    /// <summary>The value is just outside the interval.</summary>
    Excluded,

    /// <summary>There is no end on this side.</summary>
    Unbounded,
}

/// <summary>A range of values. See <see cref="Interval"/>.</summary>
/// <param name="From">The lower end.</param>
/// <param name="FromEnd">Whether the lower end belongs to the range.</param>
/// <param name="To">The upper end.</param>
/// <param name="ToEnd">Whether the upper end belongs to the range.</param>
[method: JsonConstructor]
public readonly record struct Interval<T>(T? From, IntervalEnd FromEnd, T? To, IntervalEnd ToEnd) : IInterval
{
    object? IInterval.From => From;

    object? IInterval.To => To;
}
