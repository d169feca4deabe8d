using System.Diagnostics;
using System.Threading.Channels;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace MongoRepositories.Benchmarks;

/// <summary>Saves with one event each through the outbox, beside saves of the same entity without an event.</summary>
internal static class OutboxCost
{
    private const int Rounds = 5, Saves = 400, Writers = 8, SingleSaves = 200;

    public static async Task RunAsync()
    {
        using var server = new Server();
        var handler = new Handler();
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        builder.Services.AddSingleton(server.Database).AddSingleton<IDomainEventHandler<Opened>>(handler)
            .AddMongoRepositories(mongo => mongo.AddRepository<IMongoRepository<Ticket, string>>().UseOutbox());
        using var host = builder.Build();
        await host.StartAsync();
        var tickets = host.Services.GetRequiredService<IMongoRepository<Ticket, string>>();

        List<(double Plain, double Stored, double Delivered)> rates = [];
        for (var round = 0; round <= Rounds; round++)
        {
            var plain = await RateAsync(Stopwatch.GetTimestamp(), SaveManyAsync(hasEvent: false));
            var started = Stopwatch.GetTimestamp();
            var stored = await RateAsync(started, SaveManyAsync(hasEvent: true));
            rates.Add((plain, stored, await RateAsync(started, handler.WaitForAsync(Saves))));
        }

        // The first round only warms up.
        rates.RemoveAt(0);
        Console.WriteLine($"Each second, with {Writers} writers: median (least to most)");
        PrintRate("Plain saves", rates.Select(rate => rate.Plain));
        PrintRate("Saves with an event", rates.Select(rate => rate.Stored));
        PrintRate("Events saved and handled", rates.Select(rate => rate.Delivered));

        List<(double Plain, double Stored, double Delivered)> times = [];
        for (var save = 0; save < SingleSaves; save++)
        {
            // The last event's clean-up must not be counted.
            await Task.Delay(20);
            var started = Stopwatch.GetTimestamp();
            await tickets.SaveAsync(new());
            var between = Stopwatch.GetTimestamp();
            await tickets.SaveAsync(new() { Events = { new Opened("one") } });
            var saved = Stopwatch.GetTimestamp();
            var handled = await handler.WaitForAsync(1);
            times.Add((Milliseconds(started, between), Milliseconds(between, saved), Milliseconds(saved, handled)));
        }

        Console.WriteLine("Milliseconds, one at a time: median (99th percentile)");
        PrintTime("A plain save", times.Select(time => time.Plain));
        PrintTime("A save with an event", times.Select(time => time.Stored));
        PrintTime("From that save's return to its handler", times.Select(time => time.Delivered));
        await host.StopAsync();

        Task SaveManyAsync(bool hasEvent) => Parallel.ForAsync(
            0,
            Saves,
            new ParallelOptions { MaxDegreeOfParallelism = Writers },
            async (_, token) => await tickets.SaveAsync(hasEvent ? new() { Events = { new Opened("one") } } : new Ticket(), token));
    }

    private static async Task<double> RateAsync(long started, Task work)
    {
        await work;
        return Saves / Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    private static double Milliseconds(long from, long to) => Stopwatch.GetElapsedTime(from, to).TotalMilliseconds;

    private static void PrintRate(string name, IEnumerable<double> rates)
    {
        var sorted = rates.Order().ToList();
        Console.WriteLine($"  {name}: {sorted[sorted.Count / 2]:N0} ({sorted[0]:N0} to {sorted[^1]:N0})");
    }

    private static void PrintTime(string name, IEnumerable<double> times)
    {
        var sorted = times.Order().ToList();
        Console.WriteLine($"  {name}: {sorted[sorted.Count / 2]:F1} ({sorted[sorted.Count * 99 / 100]:F1})");
    }

    private sealed class Handler : IDomainEventHandler<Opened>
    {
        private readonly Channel<long> _times = Channel.CreateUnbounded<long>();

        public ValueTask HandleAsync(Opened domainEvent, CancellationToken cancellationToken) =>
            _times.Writer.WriteAsync(Stopwatch.GetTimestamp(), cancellationToken);

        /// <summary>Gives the time at which the last of so many more events was handled.</summary>
        public Task<long> WaitForAsync(int count) => _times.Reader.ReadAllAsync().Take(count).LastAsync().AsTask();
    }
}

public sealed record Opened(string Subject);

public sealed class Ticket
{
    public string? Id { get; set; }

    public string Subject { get; set; } = "The printer is on fire";

    [DomainEvents]
    public List<object> Events { get; } = [];
}
