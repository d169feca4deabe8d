namespace MongoRepositories.IntegrationTests.Docs;

public class ServersExamples : DatabaseTest
{
    public record Order(int Id, [ShardKey] string Region, decimal Total);

    [Test]
    public void The_example_runs()
    {
        new MongoRepositoryFactory(Database).Template.Save(new Order(1, "north", 5));

        Assert.That(Commands.Only("update")["updates"][0]["q"]["region"].AsString, Is.EqualTo("north"));
    }
}
