using MongoDB.Bson;

namespace MongoRepositories.Benchmarks;

/// <summary>Stops a run in which the two sides do not do the same work.</summary>
internal static class Check
{
    public static void That(bool condition, string expectation)
    {
        if (!condition)
        {
            throw new InvalidOperationException($"Expected {expectation}.");
        }
    }

    public static void SameRows<T>(IReadOnlyList<T> driver, IReadOnlyList<T> library, int count) => That(
        driver.Count == count && driver.Select(row => row.ToJson()).SequenceEqual(library.Select(row => row.ToJson())),
        $"the same {count} rows from the driver and the library");
}
