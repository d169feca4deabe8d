using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Outbox;

public interface IParcelEvent
{
    string Text { get; }
}

public record Noted(string Text) : IParcelEvent;

public record Sent(Parcel Parcel, string Text = "sent") : IParcelEvent;

public class Parcel
{
    public string Id { get; set; }
    [Indexed(Unique = true, Sparse = true)] public string Code { get; set; }
    [Version] public int Version { get; set; }
    [DomainEvents] public List<object> Events { get; } = [];

    public Parcel Note(params IEnumerable<string> texts)
    {
        Events.AddRange(texts.Select(text => new Noted(text)));
        return this;
    }
}

public record Label(int Id, [property: DomainEvents] List<object> Events);

/// <summary>An instance of an application with an outbox. It records the events that its handler has finished.</summary>
public sealed class OutboxApp : IAsyncDisposable
{
    public const string Events = "mongoRepositories.outbox", Queues = "mongoRepositories.outboxQueues";

    private readonly IHost _host;

    public OutboxApp(
        IMongoDatabase database,
        Action<OutboxOptions> options = null,
        Action<IServiceCollection> add = null,
        Action<MongoRepositoriesBuilder> configure = null)
    {
        _host = new HostBuilder()
            .UseDefaultServiceProvider(provider => provider.ValidateScopes = provider.ValidateOnBuild = true)
            .ConfigureServices(services =>
            {
                services.AddSingleton(database).AddScoped<IDomainEventHandler<IParcelEvent>>(scope => new Handler(this, scope));
                add?.Invoke(services);
                services.AddMongoRepositories(mongo =>
                {
                    mongo.AddRepository<IMongoRepository<Parcel, string>>().UseOutbox(outbox =>
                    {
                        // No test may depend on a poll unless it says so.
                        (outbox.PollInterval, outbox.RetryDelay) = (TimeSpan.FromMinutes(5), TimeSpan.FromMilliseconds(10));
                        options?.Invoke(outbox);
                    });
                    configure?.Invoke(mongo);
                });
            })
            .Build();
    }

    public Func<IParcelEvent, IServiceProvider, CancellationToken, Task> Handle { get; set; } = (_, _, _) => Task.CompletedTask;

    public ConcurrentQueue<string> Handled { get; init; } = [];

    public IServiceProvider Services => _host.Services;

    public IMongoRepository<Parcel, string> Parcels => Get<IMongoRepository<Parcel, string>>();

    public IMongoOutbox Outbox => Get<IMongoOutbox>();

    public static void WaitUntilEmpty(IMongoDatabase database) => LeakWatch.Eventually(
        () => new[] { Events, Queues }.Sum(name => database.GetCollection<BsonDocument>(name).CountDocuments("{}")),
        0,
        "Documents in the outbox");

    public T Get<T>() => Services.GetRequiredService<T>();

    public Task StartAsync() => _host.StartAsync();

    public Task StopAsync(CancellationToken token = default) => _host.StopAsync(token);

    public void WaitFor(string handled) => LeakWatch.Eventually(() => string.Join(' ', Handled), handled, "Handled events");

    public ParkedEvent WaitForParked()
    {
        LeakWatch.Eventually(() => Outbox.ListParkedAsync().Result.Count, 1, "Parked events");
        return Outbox.ListParkedAsync().Result[0];
    }

    public async ValueTask DisposeAsync()
    {
        await _host.StopAsync();
        _host.Dispose();
    }

    private sealed class Handler(OutboxApp app, IServiceProvider scope) : IDomainEventHandler<IParcelEvent>
    {
        public async ValueTask HandleAsync(IParcelEvent domainEvent, CancellationToken cancellationToken)
        {
            await app.Handle(domainEvent, scope, cancellationToken);
            app.Handled.Enqueue(domainEvent.Text);
        }
    }
}
