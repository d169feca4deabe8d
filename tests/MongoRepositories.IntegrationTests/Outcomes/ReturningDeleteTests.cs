using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;
using MongoDB.Driver.Core.Events;
using MongoRepositories.IntegrationTests.Listeners;

namespace MongoRepositories.IntegrationTests.Outcomes;

/// <summary>A delete that returns its rows is one bulk write from MongoDB 8.0 on, and a transaction of its own before that.</summary>
public class ReturningDeleteTests(Way way) : BothWaysTest(way)
{
    private const int Rows = 100;

    public record Job(int Id, string Queue);

    [Document("job")]
    public record KeptJob(int Id, string Queue, [SoftDelete] bool Gone);

    public interface IJobs<T> : IRepository<T, int>
        where T : class
    {
        List<T> DeleteByQueue(string queue);
        Task<List<T>> DeleteByQueueAsync(string queue, CancellationToken token = default);
        List<T> DeleteByQueueOrderByIdDesc(string queue, Collation collation);
        Task<List<T>> DeleteByQueueOrderByIdDescAsync(string queue, Collation collation);
    }

    private bool HasBulkWrite => Client.Cluster.Description.Servers[0].WireVersionRange.Max >= 25;

    private string[] Writes => HasBulkWrite ? ["bulkWrite"] : ["delete", "commitTransaction"];

    private IMongoCollection<BsonDocument> Raw => Database.GetCollection<BsonDocument>("job");

    [SetUp]
    public void StoreJobs() => Store("job", Enumerable.Range(1, Rows).Select(id => $"{{ _id: {id}, queue: 'mail' }}"));

    [Test]
    public async Task The_round_trips_do_not_grow_with_the_rows_and_keep_the_write_concern()
    {
        var factory = new MongoRepositoryFactory(Database.WithWriteConcern(WriteConcern.W1.With(journal: true)));

        var deleted = await Twin(factory.Create<IJobs<Job>>()).DeleteByQueueAsync("mail");

        Assert.That(deleted.Select(job => job.Id), Is.EqualTo(Enumerable.Range(1, Rows)));
        Assert.That(Commands.Names, Is.EqualTo(Writes.Prepend("find")));
        Assert.That(Commands.All[^1]["writeConcern"], Is.EqualTo(BsonDocument.Parse("{ w: 1, j: true }")));
        Assert.That(Stored("job"), Is.Empty);
    }

    [Test]
    public async Task A_soft_delete_takes_as_few()
    {
        var deleted = await Create<IJobs<KeptJob>>().DeleteByQueueAsync("mail");

        Assert.That(deleted, Has.Count.EqualTo(Rows));
        Assert.That(Commands.Names, Has.Count.EqualTo(1 + Writes.Length));
        Assert.That(Raw.CountDocuments("{ gone: true }"), Is.EqualTo(Rows));
    }

    [Test]
    public async Task An_order_and_a_collation_hold()
    {
        var deleted = await Create<IJobs<Job>>().DeleteByQueueOrderByIdDescAsync("MAIL", new("en", strength: CollationStrength.Primary));

        Assert.That(deleted.Select(job => job.Id), Is.EqualTo(Enumerable.Range(1, Rows).Reverse()));
        Assert.That(Stored("job"), Is.Empty);
    }

    [Test]
    public async Task Rows_that_another_writer_marked_or_changed_after_the_read_are_left_to_it()
    {
        Services.AddSingleton<IEntityListener<KeptJob>>(new Hooks<KeptJob>
        {
            BeforeDelete = _ =>
            {
                Raw.UpdateMany("{ _id: { $gt: 5 } }", "{ $set: { gone: true } }");
                Raw.UpdateOne("{ _id: 2 }", "{ $set: { queue: 'post' } }");
            },
        });

        var deleted = await Twin(Factory().Create<IJobs<KeptJob>>()).DeleteByQueueAsync("mail");

        Assert.That(deleted.Select(job => job.Id), Is.EqualTo([1, 3, 4, 5]));
        Assert.That(Raw.Find("{ gone: { $ne: true } }").Single()["_id"].AsInt32, Is.EqualTo(2));
    }

    [Test]
    public void Nothing_is_deleted_if_a_row_cannot_be_read()
    {
        Store("job", "{ _id: 'last', queue: 'mail' }");

        Assert.ThrowsAsync<MappingException>(() => Create<IJobs<Job>>().DeleteByQueueAsync("mail"));
        Assert.That(Stored("job"), Has.Count.EqualTo(Rows + 1));
    }

    [TestCase(59, 263)]
    [TestCase(115, 112)]
    public async Task A_server_that_refuses_the_short_way_gets_a_command_for_each_row(int ofBulkWrite, int inTransaction)
    {
        var code = HasBulkWrite ? ofBulkWrite : inTransaction;
        using var failing = new FailPoint(ConnectionString, [Writes[0]], $"{{ errorCode: {code} }}", times: 1);

        Assert.That(await JobsIn(failing.Database).DeleteByQueueAsync("mail"), Has.Count.EqualTo(Rows));
        Assert.That(Stored("job"), Is.Empty);
    }

    [TestCase("{ closeConnection: true }", null)]
    [TestCase("{ errorCode: 50 }", 50)]
    [TestCase("{ writeConcernError: { code: 100, errmsg: 'Too few members' } }", 100)]
    public void An_outage_is_reported_as_for_any_write(string failure, int? code)
    {
        using var failing = new FailPoint(ConnectionString, [code == 100 ? Writes[^1] : Writes[0]], failure);

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => JobsIn(failing.Database).DeleteByQueueAsync("mail"));

        Assert.That((error.ServerCode, error.IsTransient), Is.EqualTo((code, code != 100)));
    }

    [Test]
    public void A_refused_row_stops_the_rest_with_the_servers_code()
    {
        Database.RunCommand<BsonDocument>("{ collMod: 'job', validator: { $nor: [{ _id: 3, gone: true }] } }");

        var error = Assert.ThrowsAsync<DataAccessException>(() => Create<IJobs<KeptJob>>().DeleteByQueueAsync("mail"));

        Assert.That(error.ServerCode, Is.EqualTo(121));
        Assert.That(Raw.CountDocuments("{ gone: true }"), Is.EqualTo(2));
    }

    [Test]
    public void A_cancellation_stays_one()
    {
        using var cancellation = new CancellationTokenSource();
        using var client = new OwnClient(ConnectionString, settings => settings.ClusterConfigurator = cluster =>
            cluster.Subscribe<CommandStartedEvent>(started =>
            {
                if (started.CommandName == Writes[0])
                {
                    cancellation.Cancel();
                }
            }));
        var jobs = new MongoRepositoryFactory(client.Database).Create<IJobs<Job>>();

        Assert.CatchAsync<OperationCanceledException>(() => jobs.DeleteByQueueAsync("mail", cancellation.Token));
    }

    private IJobs<Job> JobsIn(IMongoDatabase database) => Twin(new MongoRepositoryFactory(database).Create<IJobs<Job>>());
}
