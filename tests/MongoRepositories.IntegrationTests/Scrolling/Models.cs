using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Scrolling;

public record Track(string Name, int Length);

public record Lap(int Id, int? Secs, string Team, Track Track, List<int> Splits);

/// <summary>Holds values of any type.</summary>
public record Mixed(BsonValue Id, int Serial, BsonValue A, BsonValue B);

public interface IMixed : IRepository<Mixed, BsonValue>
{
    // From 6.0 on this is the default. MongoDB 5.0.3 miscounts the memory of a limited sort whose keys are documents.
    [QueryOptions(AllowDiskUse = true)]
    Task<Window<int>> FindSerialBySerialLessThanOrSerialGreaterThanAsync(int below, int above, Sort sort, Limit limit, ScrollPosition at);

    [QueryOptions(AllowDiskUse = true)]
    Window<int> FindSerialBySerialLessThanOrSerialGreaterThan(int below, int above, Sort sort, Limit limit, ScrollPosition at);

    List<int> FindSerialBySerialLessThanOrSerialGreaterThan(int below, int above, PageRequest page);
    Window<Mixed> FindBy(Sort sort, Limit limit, ScrollPosition at);
}

internal static class Walk
{
    /// <summary>Every window from one end to the other, in the order of the sort. Each position goes through its token.</summary>
    public static async Task<List<Window<T>>> AllAsync<T>(Func<ScrollPosition, Task<Window<T>>> read, bool backward = false)
    {
        List<Window<T>> windows = [];
        for (var position = backward ? ScrollPosition.End : ScrollPosition.Start; position is not null;)
        {
            Assert.That(windows, Has.Count.LessThan(100), "The scroll does not end");
            var window = await read(ScrollPosition.Parse(position.ToToken()));
            windows.Insert(backward ? 0 : windows.Count, window);
            position = backward ? window.Previous : window.Next;
        }

        return windows;
    }

    public static async Task<List<T>> RowsAsync<T>(Func<ScrollPosition, Window<T>> read, bool backward = false) =>
        [.. (await AllAsync(position => Task.FromResult(read(position)), backward)).SelectMany(window => window.Content)];
}
