using System.Linq.Expressions;
using MongoRepositories.Domain;

namespace MongoRepositories;

/// <summary>The direction of a sort key or an index key.</summary>
public enum Direction
{
    /// <summary>Smallest first. Null and missing values come before all others.</summary>
    Ascending,

    /// <summary>Largest first.</summary>
    Descending,
}

/// <summary>One key of a <see cref="Sort"/>.</summary>
/// <param name="Property">A property path such as <c>Address.City</c>, in any letter case.</param>
/// <param name="Direction">Its direction.</param>
public sealed record SortOrder(string Property, Direction Direction = Direction.Ascending);

/// <summary>An order of results. A property that is not stored gives an <see cref="UnknownPropertyException"/> when used.</summary>
public sealed class Sort : IEquatable<Sort>
{
    /// <summary>Creates a sort from its keys, most significant first.</summary>
    public Sort(IReadOnlyList<SortOrder> orders)
    {
        ArgumentNullException.ThrowIfNull(orders);
        Orders = [.. orders];
        if (Orders.Any(order => string.IsNullOrWhiteSpace(order?.Property) || !Enum.IsDefined(order.Direction)))
        {
            throw new ArgumentException("Each sort key needs a property and a direction. For no order, use Sort.Unsorted.", nameof(orders));
        }
    }

    /// <summary>No order.</summary>
    public static Sort Unsorted { get; } = new([]);

    /// <summary>The keys, most significant first.</summary>
    public IReadOnlyList<SortOrder> Orders { get; }

    /// <summary>Ascending by each property path.</summary>
    public static Sort By(params string[] properties) => Of(properties, Direction.Ascending);

    /// <summary>Descending by each property path.</summary>
    public static Sort ByDescending(params string[] properties) => Of(properties, Direction.Descending);

    /// <summary>Ascending by a property.</summary>
    public static Sort By<T>(Expression<Func<T, object?>> property) => By(MemberChain.PathOf(property));

    /// <summary>Descending by a property.</summary>
    public static Sort ByDescending<T>(Expression<Func<T, object?>> property) => ByDescending(MemberChain.PathOf(property));

    /// <summary>This order, with its ties ordered by <paramref name="next"/>.</summary>
    public Sort And(Sort next)
    {
        ArgumentNullException.ThrowIfNull(next);
        return new([.. Orders, .. next.Orders]);
    }

    /// <inheritdoc/>
    public bool Equals(Sort? other) => other is not null && Orders.SequenceEqual(other.Orders);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Sort);

    /// <inheritdoc/>
    public override int GetHashCode() => Orders.Aggregate(0, HashCode.Combine);

    /// <inheritdoc/>
    public override string ToString() => Orders.Count == 0
        ? "unsorted"
        : string.Join(", ", Orders.Select(order => $"{order.Property} {(order.Direction == Direction.Ascending ? "asc" : "desc")}"));

    private static Sort Of(string[] properties, Direction direction)
    {
        ArgumentNullException.ThrowIfNull(properties);
        return new([.. properties.Select(property => new SortOrder(property, direction))]);
    }
}
