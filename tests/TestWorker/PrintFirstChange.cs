using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories;

namespace TestWorker;

/// <summary>Prints the token of the first change, and waits to be killed. Takes a connection string, a collection and a token.</summary>
public sealed class PrintFirstChange : IJob
{
    public async Task RunAsync(string[] arguments)
    {
        using var client = new MongoClient(arguments[0]);
        var database = client.GetDatabase(MongoUrl.Create(arguments[0]).DatabaseName);
        var template = new MongoRepositoryFactory(database).Template.InCollection(arguments[1]);
        await foreach (var change in template.WatchAsync<BsonDocument>("{}", ChangePosition.Parse(arguments[2])))
        {
            Console.WriteLine(change.Position.ToToken());
            await Task.Delay(Timeout.Infinite);
        }
    }
}
