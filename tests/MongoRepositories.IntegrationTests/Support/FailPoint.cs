using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Servers;

namespace MongoRepositories.IntegrationTests.Support;

/// <summary>Has the server fail some commands of one new client, until it is disposed. Other clients are not affected.</summary>
public sealed class FailPoint : IDisposable
{
    // A server has one failCommand, and setting it replaces what another test has set.
    private static readonly SemaphoreSlim Turn = new(1);

    private readonly OwnClient _client;

    /// <param name="connectionString">Of a server that was started with enableTestCommands.</param>
    /// <param name="commands">The names of the commands that fail.</param>
    /// <param name="failure">What failCommand does to them, such as <c>{ errorCode: 91 }</c>.</param>
    /// <param name="times">How many of them fail. By default, all.</param>
    public FailPoint(string connectionString, string[] commands, string failure, int? times = null)
    {
        var data = BsonDocument.Parse(failure).Add("failCommands", new BsonArray(commands));

        // After a faked change of primary, the driver waits for its next heartbeat, which is 10 s away by default.
        _client = new(connectionString, settings =>
            (settings.ServerMonitoringMode, settings.HeartbeatInterval) = (ServerMonitoringMode.Poll, TimeSpan.FromMilliseconds(20)));
        Turn.Wait();
        try
        {
            Configure(times is null ? "alwaysOn" : new BsonDocument("times", times), data.Add("appName", _client.Name));
        }
        catch
        {
            Release();
            throw;
        }
    }

    /// <summary>The connection string's database, through the client whose commands fail.</summary>
    public IMongoDatabase Database => _client.Database;

    public void Dispose()
    {
        try
        {
            Configure("off", []);
        }
        finally
        {
            Release();
        }
    }

    private void Configure(BsonValue mode, BsonDocument data) => Database.Client.GetDatabase("admin")
        .RunCommand<BsonDocument>(new BsonDocument { { "configureFailPoint", "failCommand" }, { "mode", mode }, { "data", data } });

    private void Release()
    {
        Turn.Release();
        _client.Dispose();
    }
}
