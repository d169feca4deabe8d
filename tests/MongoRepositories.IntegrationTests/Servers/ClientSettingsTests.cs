using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using MongoDB.Driver;
using MongoRepositories.IntegrationTests.Load;

namespace MongoRepositories.IntegrationTests.Servers;

public class ClientSettingsTests : DatabaseTest
{
    [TestCase(ReadConcernLevel.Linearizable, "snapshot")]
    [TestCase(ReadConcernLevel.Available, "local")]
    [TestCase(ReadConcernLevel.Majority, "majority")]
    public void A_transaction_runs_with_the_nearest_read_concern_that_it_may_have(ReadConcernLevel ofClient, string ofTransaction)
    {
        Store("job", "{ _id: 1, rank: 1 }");
        var commands = new CommandRecorder();
        using var client = new OwnClient(
            ConnectionString, settings => (settings.ReadConcern, settings.ClusterConfigurator) = (new(ofClient), commands.Subscribe));
        var factory = new MongoRepositoryFactory(client.Database);

        factory.Transactions.Run(() => factory.Create<IJobs>().DeleteById(1));

        Assert.That(commands.Named("delete")[0]["readConcern"]["level"].AsString, Is.EqualTo(ofTransaction));
        Assert.That(Stored("job"), Is.Empty);
    }

    [TestCase("&timeoutMS=500", 1)]
    [TestCase("&socketTimeoutMS=500", 0)]
    public void A_timeout_that_the_driver_ignores_is_logged_once(string option, int warnings)
    {
        using var services = new ServiceCollection()
            .AddLogging(logging => logging.AddFakeLogging())
            .AddMongoRepositories(mongo => mongo.UseConnectionString(ConnectionString + option).AddRepository<IJobs>())
            .BuildServiceProvider();

        services.GetRequiredService<IJobs>();
        services.GetRequiredService<IMongoTemplate>();

        Assert.That(services.GetFakeLogCollector().GetSnapshot().Count(record => record.Id.Name == "IgnoredTimeout"), Is.EqualTo(warnings));
    }
}
