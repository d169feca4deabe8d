using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories.IntegrationTests.Listeners;

namespace MongoRepositories.IntegrationTests.Outcomes;

public class DeleteRaceTests(Way way) : BothWaysTest(way)
{
    public record Job(int Id, string Queue);

    public interface IJobs : IMongoRepository<Job, int>
    {
        List<Job> DeleteByQueue(string queue);

        Task<List<Job>> DeleteByQueueAsync(string queue);
    }

    [SetUp]
    public void StoreJobs() => Store("job", Enumerable.Range(1, 20).Select(id => $"{{ _id: {id}, queue: 'mail' }}"));

    [Test]
    public async Task A_row_that_another_caller_deleted_after_the_read_is_not_returned()
    {
        var rival = Database.GetCollection<BsonDocument>("job");
        Services.AddSingleton<IEntityListener<Job>>(new Hooks<Job> { BeforeDelete = _ => rival.DeleteMany("{ _id: { $nin: [2, 5] } }") });

        var deleted = await Twin(Factory().Create<IJobs>()).DeleteByQueueAsync("mail");

        Assert.That(deleted.Select(job => job.Id), Is.EqualTo([2, 5]));
    }

    [Test]
    public async Task Callers_that_delete_at_once_get_each_row_once()
    {
        var jobs = Create<IJobs>();

        var shares = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(() => jobs.DeleteByQueueAsync("mail"))));

        Assert.That(shares.SelectMany(share => share).Select(job => job.Id), Is.EquivalentTo(Enumerable.Range(1, 20)));
    }

    [Test]
    public async Task In_a_transaction_the_rows_go_with_one_command()
    {
        List<Job> deleted = [];

        await InTransactionAsync(Factory().Transactions, async () => deleted = await Create<IJobs>().DeleteByQueueAsync("mail"));

        Assert.That(deleted, Has.Count.EqualTo(20));
        Assert.That(Commands.Named("delete"), Has.Count.EqualTo(1));
    }
}
