using System.Collections.Immutable;
using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.AspNetCore.Tests;

public class UnusableEntryTests
{
    public record Odd(int Id)
    {
        [BsonRepresentation(BsonType.String)] public TimeSpan TextSpan { get; init; }
        [BsonRepresentation(BsonType.String)] public TimeSpan? MaybeTextSpan { get; init; }
        [BsonRepresentation(BsonType.String)] public List<TimeSpan> TextSpans { get; init; } = [];
        [BsonRepresentation(BsonType.String)] public DateTime TextDate { get; init; }
        [BsonRepresentation(BsonType.String)] public DateTimeOffset TextInstant { get; init; }
        [BsonRepresentation(BsonType.Array)] public DateTimeOffset ArrayInstant { get; init; }
        [BsonRepresentation(BsonType.Document)] public DateTimeOffset DocumentInstant { get; init; }
        [BsonRepresentation(BsonType.String)] public DateOnly TextDay { get; init; }
        [BsonRepresentation(BsonType.String)] public TimeOnly TextTime { get; init; }
        [BsonRepresentation(BsonType.String)] public bool TextFlag { get; init; }
        [BsonRepresentation(BsonType.String)] public Level? TextLevel { get; init; }
        public byte Small { get; init; }
        public sbyte? MaybeSmall { get; init; }
        public uint Positive { get; init; }
        public Half Half { get; init; }
        public Decimal128 Wide { get; init; }
        public Version Release { get; init; } = new(1, 0);
        public DateTimeOffset Instant { get; init; }
        public ImmutableArray<int>? MaybeMany { get; init; }
        public List<int?> Gaps { get; init; } = [];
        public IReadOnlyList<string> Words { get; init; } = [];
        public Dictionary<string, int> Counts { get; init; } = [];
        public object? Anything { get; init; }
        public byte[] Bytes { get; init; } = [];
    }

    public interface IOdds : IMongoRepository<Odd, int>;

    private static IEnumerable<string> Paths
    {
        get
        {
            string[] parts = ["Counts.Count", "Instant.Year", "DocumentInstant.Ticks", "MaybeSmall.Value"];
            return typeof(Odd).GetProperties().Select(property => property.Name).Concat(parts);
        }
    }

    [Test]
    public async Task Every_entry_works_or_is_reported_at_the_start()
    {
        FilterMatch?[] uses = [null, FilterMatch.Equal, FilterMatch.StartsWith, FilterMatch.LessThan];
        var entries = Paths.SelectMany(_ => uses, (path, match) => new Entry(path, match)).ToList();
        var problems = Assert.ThrowsAsync<RepositoryDefinitionException>(() => StartAsync(isStrict: true, Allow)).Problems;
        entries.RemoveAll(entry => problems.Any(problem => problem.Contains(entry.Name)));

        await using var site = await StartAsync(isStrict: true, Allow);
        await site.Services.GetRequiredService<IOdds>().InsertAllAsync([new(1), new(2)]);
        List<string> failed = [];
        foreach (var entry in entries)
        {
            string[] values = ["1", "1.0", "true", "2024-05-31", "01:00"];
            var queries = entry.Match is null ? [$"sort={entry.Name}"] : values.Select(value => $"{entry.Name}={value}");
            var statuses = (await Task.WhenAll(queries.Select(query => site.GetAsync($"/?size=1&{query}")))).Select(reply => reply.Status);
            if (statuses.Contains(500) || !statuses.Contains(200))
            {
                failed.Add(entry.Name);
            }
        }

        Assert.That(failed, Is.Empty, string.Join('\n', failed));
        Assert.That(entries, Has.Count.GreaterThan(40));

        void Allow(AllowList<Odd> allow) => entries.ForEach(entry => entry.AddTo(allow));
    }

    [Test]
    public async Task A_filter_that_cannot_be_translated_is_a_warning_and_stops_only_a_strict_start()
    {
        var problems = Assert.ThrowsAsync<RepositoryDefinitionException>(() => StartAsync(isStrict: true, Allow)).Problems;
        await using var site = await StartAsync(isStrict: false, Allow);

        Assert.That(problems, Has.Count.EqualTo(2).And.All.Contain(nameof(WarningKind.UnusableQuery)));
        Assert.That(problems[0], Does.Contain("'shorter' of Odd does not work"));
        Assert.That(problems[1], Does.Contain("'hash' of Odd does not work"));
        Assert.That((await site.GetAsync("/?hex=ff")).Status, Is.EqualTo(200));

        static void Allow(AllowList<Odd> allow) => allow
            .Filter(odd => odd.TextSpan, FilterMatch.LessThan, "shorter")
            .Filter<int>("hash", hash => odd => odd.Release.GetHashCode() == hash)
            .Filter<string>("hex", text => odd => odd.Small == Convert.FromHexString(text)[0]);
    }

    private static Task<Site> StartAsync(bool isStrict, Action<AllowList<Odd>> allow) => Site.StartAsync(
        services => services
            .AddMongoRepositories(mongo => _ = isStrict ? Register(mongo).Strict() : Register(mongo))
            .AddMongoRepositoriesWeb(web => web.Allow(allow)),
        app => app.MapGet("/", async (FilterQuery<Odd> filter, ScrollQuery<Odd> scroll, IMongoTemplate mongo) =>
            (await mongo.ScrollAsync(filter.Predicate, scroll.Position, scroll.Size, scroll.Sort)).Content.Count));

    private static MongoRepositoriesBuilder Register(MongoRepositoriesBuilder mongo) =>
        mongo.UseConnectionString(TestRun.NewDatabase()).AddRepository<IOdds>();

    /// <summary>A filter or, without a match, a sort key. Its lambda's parameter has its name, so that each problem quotes that.</summary>
    private sealed record Entry(string Path, FilterMatch? Match)
    {
        public string Name => $"_{Path}_{Match}_";

        public void AddTo(AllowList<Odd> allow)
        {
            var odd = Expression.Parameter(typeof(Odd), Name);
            var value = Path.Split('.').Aggregate((Expression)odd, Expression.Property);
            var property = Expression.Lambda<Func<Odd, object?>>(Expression.Convert(value, typeof(object)), odd);
            _ = Match is { } match ? allow.Filter(property, match, Name) : allow.Sort(property, Name);
        }
    }
}
