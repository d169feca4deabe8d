using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Testing;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Migrations;

/// <summary>One instance of an application, with up to three migrations whose names and work a test chooses.</summary>
public sealed class Instance(IMongoDatabase database, params string[] names)
{
    public const string History = "mongoRepositories.migrations";

    private readonly FakeLogCollector _log = new();

    public Func<Invocation, Task> Work { get; init; } = _ => Task.CompletedTask;

    public Action<MongoRepositoriesBuilder> Configure { get; init; }

    public ConcurrentQueue<string> Ran { get; } = new();

    public TaskCompletionSource Began { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public IMongoTemplate Template => new MongoRepositoryFactory(
        database,
        mongo =>
        {
            Func<MongoRepositoriesBuilder>[] additions =
                [mongo.AddMigration<Scripted<byte>>, mongo.AddMigration<Scripted<int>>, mongo.AddMigration<Scripted<long>>];
            Array.ForEach(additions[..names.Length], add => add());
            Configure?.Invoke(mongo);
        },
        new ServiceCollection().AddSingleton(this).AddLogging(logging => logging.AddProvider(new FakeLoggerProvider(_log)))
            .BuildServiceProvider()).Template;

    private string[] Names => names;

    public static Action<MongoRepositoriesBuilder> Lease(int seconds) => mongo => mongo.UseMigrationLease(TimeSpan.FromSeconds(seconds));

    public List<string> Logged(string eventName) =>
        [.. _log.GetSnapshot().Where(one => one.Id.Name == eventName).Select(one => one.Message)];

    public void AwaitLog(string eventName) => LeakWatch.Eventually(() => Logged(eventName).Count > 0, true, eventName);

    public sealed record Invocation(string Name, IMongoTemplate Template, IMongoTransactions Transactions, CancellationToken Token);

    /// <typeparam name="TPlace">Makes a class for each of the names.</typeparam>
    public sealed class Scripted<TPlace>(Instance instance, IMongoTransactions transactions) : IMongoMigration
    {
        public string Name => instance.Names[Array.IndexOf([typeof(byte), typeof(int), typeof(long)], typeof(TPlace))];

        public Task RunAsync(IMongoTemplate template, CancellationToken cancellationToken)
        {
            instance.Ran.Enqueue(Name);
            instance.Began.TrySetResult();
            return instance.Work(new(Name, template, transactions, cancellationToken));
        }
    }
}
