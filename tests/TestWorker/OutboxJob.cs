using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoRepositories;

namespace TestWorker;

/// <summary>Delivers events and, if asked to, raises them without end. It prints each that it handles.</summary>
public sealed class OutboxJob : IJob
{
    public const int Meters = 3;

    public interface IReading
    {
        int Meter { get; }

        int Count { get; }
    }

    /// <param name="arguments">The connection string, and <c>write</c> or <c>hang</c>.</param>
    public async Task RunAsync(string[] arguments)
    {
        using var host = new HostBuilder()
            .ConfigureServices(services => services
                .AddSingleton<IDomainEventHandler<IReading>>(new Printer(hangs: arguments[1] == "hang"))
                .AddMongoRepositories(mongo => mongo
                    .UseConnectionString(arguments[0])
                    .AddRepository<IMongoRepository<Meter, int>>()
                    .UseOutbox(outbox => outbox.LeaseDuration = TimeSpan.FromSeconds(2))))
            .Build();
        await host.StartAsync();
        var repository = host.Services.GetRequiredService<IMongoRepository<Meter, int>>();
        var meters = Enumerable.Range(1, Meters).Select(id => new Meter { Id = id }).ToList();
        for (var turn = 0; arguments[1] == "write"; turn++)
        {
            await repository.SaveAsync(meters[turn % Meters].Tick());
        }

        await host.WaitForShutdownAsync();
    }

    public sealed record Ticked(int Meter, int Count) : IReading;

    public sealed class Meter
    {
        [DomainEvents] private readonly List<object> _events = [];

        public int Id { get; set; }

        public int Count { get; set; }

        public Meter Tick()
        {
            _events.Add(new Ticked(Id, ++Count));
            return this;
        }
    }

    private sealed class Printer(bool hangs) : IDomainEventHandler<IReading>
    {
        public async ValueTask HandleAsync(IReading domainEvent, CancellationToken cancellationToken)
        {
            Console.WriteLine($"{domainEvent.Meter} {domainEvent.Count}");
            await Task.Delay(hangs ? Timeout.Infinite : 20, cancellationToken);
        }
    }
}
