using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Listeners;

public sealed class LinqListenerTests : DatabaseTest
{
    public sealed record Jar(int Id, string Label);

    public interface IJars : IMongoRepository<Jar, int>;

    private sealed class Upgrade : IEntityListener<Jar>
    {
        public async ValueTask AfterLoadAsync(BsonDocument document, CancellationToken cancellationToken)
        {
            await Task.Yield();
            document["label"] = document["oldLabel"];
        }
    }

    [Test]
    public async Task A_listener_changes_the_documents_of_a_linq_query()
    {
        Database.GetCollection<BsonDocument>("jar").InsertOne(BsonDocument.Parse("{ _id: 1, oldLabel: 'jam' }"));
        using var services = new ServiceCollection().AddSingleton<IEntityListener<Jar>, Upgrade>().BuildServiceProvider();
        var jars = new MongoRepositoryFactory(Database, null, services).Create<IJars>().AsQueryable().Where(jar => jar.Id > 0);

        Assert.That(await jars.ToListAsync(), Is.EqualTo(new[] { new Jar(1, "jam") }));
        Assert.That(jars.OrderBy(jar => jar.Id).First().Label, Is.EqualTo("jam"));
    }
}
