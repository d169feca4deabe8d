namespace MongoRepositories;

/// <summary>Consecutive rows of a sorted result, and where to go on from in each direction.</summary>
/// <typeparam name="T">The type of a row.</typeparam>
public sealed class Window<T> : IEquatable<Window<T>>
{
    /// <summary>Creates a window.</summary>
    public Window(IReadOnlyList<T> content, ScrollPosition? next, ScrollPosition? previous)
    {
        ArgumentNullException.ThrowIfNull(content);
        (Content, Next, Previous) = ([.. content], next, previous);
    }

    /// <summary>The rows, in the order of the sort whichever way they were reached.</summary>
    public IReadOnlyList<T> Content { get; }

    /// <summary>Gives the rows after these; null at the end.</summary>
    public ScrollPosition? Next { get; }

    /// <summary>Gives the rows before these; null at the start.</summary>
    public ScrollPosition? Previous { get; }

    /// <summary>The same window, with each row converted.</summary>
    public Window<TResult> Map<TResult>(Func<T, TResult> convert) => new([.. Content.Select(convert)], Next, Previous);

    /// <inheritdoc/>
    public bool Equals(Window<T>? other) =>
        other is not null && Equals(Next, other.Next) && Equals(Previous, other.Previous) && Content.SequenceEqual(other.Content);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Window<T>);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Next, Previous, Content.Count);
}
