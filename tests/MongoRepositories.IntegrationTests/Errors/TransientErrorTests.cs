using MongoDB.Driver;
using MongoRepositories.IntegrationTests.Faults;

namespace MongoRepositories.IntegrationTests.Errors;

public class TransientErrorTests(Way way) : BothWaysTest(way)
{
    private const string Overload = "errorCode: 462, errorLabels: ['SystemOverloadedError', 'NoWritesPerformed']";

    [SetUp]
    public void Arrange() => Store("crate", "{ _id: 'a', weight: 1, version: 1 }", "{ _id: 'b', weight: 2, version: 1 }");

    [TestCase("errorCode: 24", true)]
    [TestCase("errorCode: 117", true)]
    [TestCase("errorCode: 134", true)]
    [TestCase("errorCode: 175", true)]
    [TestCase("errorCode: 239", true)]
    [TestCase("errorCode: 365", true)]
    [TestCase("errorCode: 462", true)]
    [TestCase("errorCode: 8, errorLabels: ['SystemOverloadedError']", true)]
    [TestCase("errorCode: 8, errorLabels: ['RetryableError']", true)]
    [TestCase("errorCode: 8", false)]
    [TestCase("errorCode: 13", false)]
    public void A_failure_is_transient_if_the_same_call_may_succeed_later(string failure, bool isTransient)
    {
        using var failing = new FailPoint(ConnectionString, ["find", "findAndModify"], $"{{ {failure} }}");
        var crates = CratesOf(failing);

        var read = Assert.CatchAsync<DataAccessException>(() => crates.FindByIdAsync("a"));
        var write = Assert.CatchAsync<DataAccessException>(() => crates.PatchAsync("a", new { Weight = 5 }));

        Assert.That((read.IsTransient, write.IsTransient), Is.EqualTo((isTransient, isTransient)));
    }

    [TestCase("errorCode: 91")]
    [TestCase("closeConnection: true")]
    public void A_login_that_an_outage_interrupts_is_not_a_wrong_password(string failure)
    {
        using var failing = new FailPoint(ConnectionString, ["saslStart"], $"{{ {failure} }}");
        var settings = failing.Database.Client.Settings.Clone();
        using var user = new OwnClient(ConnectionString, own => (own.ApplicationName, own.RetryReads, own.Credential) =
            (settings.ApplicationName, false, MongoCredential.CreateCredential("admin", "ann", "secret")));
        var crates = Twin(new MongoRepositoryFactory(user.Database).Create<ICrates>());

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => crates.CountAsync());

        Assert.That(error.IsTransient, Is.True);
    }

    [Test]
    public void A_batch_of_which_the_server_says_that_it_wrote_nothing_has_failed()
    {
        using var failing = new FailPoint(ConnectionString, ["insert", "update"], $"{{ {Overload} }}");
        var crates = CratesOf(failing);
        Crate[] added = [new(), new()], changed = [new() { Id = "a", Version = 1 }, new() { Id = "b", Version = 1 }];

        var insert = Assert.ThrowsAsync<DataAccessResourceException>(() => crates.InsertAllAsync(added));
        var save = Assert.ThrowsAsync<DataAccessResourceException>(() => crates.SaveAllAsync(changed));

        Assert.That((insert.IsTransient, insert.Message.Contains("overloaded", StringComparison.Ordinal)), Is.EqualTo((true, true)));
        Assert.That(new[] { insert.Batch.FailedIndexes, save.Batch.FailedIndexes }, Has.All.EqualTo(new[] { 0, 1 }));
        Assert.That(added.Select(crate => crate.Id), Has.All.Null);
    }

    [Test]
    public void That_the_last_command_of_a_batch_wrote_nothing_does_not_count_for_an_earlier_one()
    {
        using var failing = new FailPoint(ConnectionString, ["delete"], $"{{ {Overload} }}");
        var template = Twin(new MongoRepositoryFactory(failing.Database).Template);
        WriteModel<Crate>[] writes =
            [new UpdateOneModel<Crate>("{ _id: 'a' }", "{ $set: { weight: 9 } }"), new DeleteOneModel<Crate>("{ _id: 'b' }")];

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => template.BulkWriteAsync(writes));

        Assert.That(Stored("crate").Select(crate => crate["weight"].AsInt32), Is.EqualTo([9, 2]));
        Assert.That(error.Batch.FailedIndexes, Does.Not.Contain(0));
    }

    private ICrates CratesOf(FailPoint failing) => Twin(new MongoRepositoryFactory(failing.Database).Create<ICrates>());
}
