using System.Collections;

namespace MongoRepositories.Filters;

/// <summary>Refuses a list that cannot fit in a command, before memory is spent on converting it.</summary>
internal static class ListLimit
{
    // An item takes a type, its index as text and a terminator, so not even this many nulls fit in 16 MB.
    private const int MostItems = 2_000_000;

    /// <summary>The items of a caller's list. One that does not know its length is refused when it reaches the limit.</summary>
    public static IEnumerable<object?> ItemsOf(IEnumerable list)
    {
        Check(list);
        return list.Cast<object?>().Select((item, index) => index < MostItems ? item : throw TooLong());
    }

    /// <summary>Checks a list that knows its length, without reading it.</summary>
    public static void Check(IEnumerable list)
    {
        if (CountOf(list) > MostItems)
        {
            throw TooLong();
        }
    }

    // A set has a count, but no interface without a type argument that gives it.
    private static int? CountOf(IEnumerable list) => list is ICollection collection
        ? collection.Count
        : Array.Find(list.GetType().GetInterfaces(), IsCounted)?.GetProperty(nameof(ICollection.Count))?.GetValue(list) as int?;

    private static bool IsCounted(Type contract) =>
        contract.IsGenericType && contract.GetGenericTypeDefinition() == typeof(IReadOnlyCollection<>);

    private static ArgumentException TooLong() => new(
        "A list of more than 2,000,000 items is larger than MongoDB's limit of 16 MB, so it was not sent. Pass it in parts.");
}
