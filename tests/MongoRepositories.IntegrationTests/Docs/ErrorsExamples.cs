using QuickStart;

namespace MongoRepositories.IntegrationTests.Docs;

public class ErrorsExamples : DatabaseTest
{
    [Test]
    public async Task A_batch_that_partly_fails()
    {
        var people = new MongoRepositoryFactory(Database).Create<IMongoRepository<Person, string>>();
        Person[] imported = [new() { Id = "a" }, people.Save(new() { Id = "b" }), new() { Id = "c" }];
        List<Person> rejected = [];

        try
        {
            await people.InsertAllAsync(imported);
        }
        catch (DataAccessException error) when (error.Batch is { UnknownIndexes: [] } batch)
        {
            rejected.AddRange(batch.FailedIndexes.Select(index => imported[index]));
        }

        Assert.That(rejected, Is.EqualTo(new[] { imported[1] }));
        Assert.That(people.Count(), Is.EqualTo(3));
    }
}
