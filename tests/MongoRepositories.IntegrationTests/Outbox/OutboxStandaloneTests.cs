using MongoRepositories.IntegrationTests.Deployments;
using TestServers;

namespace MongoRepositories.IntegrationTests.Outbox;

public class OutboxStandaloneTests(Way way) : DeploymentTest(way, Topology.Standalone)
{
    [Test]
    public async Task The_start_and_a_write_with_events_say_what_the_server_lacks()
    {
        await using var app = new OutboxApp(Database);

        var atWrite = Assert.ThrowsAsync<DataAccessException>(() => Twin(app.Parcels).SaveAsync(new Parcel().Note("x")));
        var atStart = Assert.ThrowsAsync<DataAccessException>(app.StartAsync);

        Assert.That(new[] { atWrite.Message, atStart.Message }, Has.All.Match("^UseOutbox.*--replSet"));
        Assert.That(Stored("parcel"), Is.Empty);
    }
}
