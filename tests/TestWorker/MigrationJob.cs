using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MongoDB.Bson;
using MongoRepositories;

namespace TestWorker;

/// <summary>
/// Starts a host with one migration, which notes its beginning and its end in the collection "steps". The arguments are the connection
/// string, the instance's name, the seconds of the lease, the seconds that the migration takes, and optionally "starve".
/// </summary>
public sealed class MigrationJob : IJob
{
    public async Task RunAsync(string[] arguments)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton(new Plan(arguments[1], Seconds(arguments[3]), Starves: arguments is [.., "starve"]));
        builder.Services.AddMongoRepositories(
            mongo => mongo.UseConnectionString(arguments[0]).UseMigrationLease(Seconds(arguments[2])).AddMigration<Slow>());
        using var host = builder.Build();
        try
        {
            await host.StartAsync().ConfigureAwait(false);
            Console.WriteLine("started");
        }
        catch (MigrationException error)
        {
            Console.WriteLine(error.Message);
        }
    }

    private static TimeSpan Seconds(string text) => TimeSpan.FromSeconds(int.Parse(text, provider: null));

    public sealed record Plan(string Instance, TimeSpan Duration, bool Starves);

    public sealed class Slow(Plan plan) : IMongoMigration
    {
        public string Name => "1";

        // It blocks its thread and ignores its token, as a careless migration would.
        public Task RunAsync(IMongoTemplate template, CancellationToken cancellationToken)
        {
            Note(template, "begins");
            if (plan.Starves)
            {
                StarvePool();
            }

            Console.WriteLine(Environment.ProcessId);
            Thread.Sleep(plan.Duration);
            Note(template, "ends");
            return Task.CompletedTask;
        }

        private void Note(IMongoTemplate template, string step) =>
            template.InCollection("steps").Insert(new BsonDocument("step", $"{plan.Instance} {step}"));

        // Far more work than the pool adds threads for in that time.
        private void StarvePool()
        {
            var over = Task.Factory.StartNew(
                () => Thread.Sleep(plan.Duration), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            for (var queued = 0; queued < 10_000; queued++)
            {
                ThreadPool.QueueUserWorkItem(_ =>
                {
                    while (!over.IsCompleted)
                    {
                        Thread.Sleep(100);
                    }
                });
            }
        }
    }
}
