using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Faults;

/// <summary>The errors of a server that is shutting down or is no longer the primary, from its fail points.</summary>
public class RefusedCommandTests(Way way) : BothWaysTest(way)
{
    private const int ShutdownInProgress = 91, NotWritablePrimary = 10107;

    private static readonly UpdateDefinition<Crate> AddTen = Builders<Crate>.Update.Inc(crate => crate.Weight, 10);

    [SetUp]
    public void Arrange() => Store("crate", "{ _id: 'a', weight: 1, version: 1 }");

    [TestCase("errorCode: 10107")]
    [TestCase("writeConcernError: { code: 91, errmsg: 'shutting down' }")]
    public async Task A_write_that_meets_a_change_of_primary_is_retried_and_applied_once(string failure)
    {
        using var failing = Failing("findAndModify", failure, times: 1);

        var crate = await CratesOf(failing).UpdateByIdAsync("a", AddTen);

        Assert.That((crate.Weight, crate.Version), Is.EqualTo((11, 2)));
        AssertStored("crate", "{ _id: 'a', weight: 11, version: 2 }");
    }

    [Test]
    public void A_save_whose_retry_is_refused_too_is_transient_and_keeps_the_version_that_was_read()
    {
        using var failing = Failing("update", $"errorCode: {NotWritablePrimary}", times: 2);
        var crate = new Crate { Id = "a", Weight = 10, Version = 1 };

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => CratesOf(failing).SaveAsync(crate));

        Assert.That((error.ServerCode, error.IsTransient, crate.Version), Is.EqualTo((NotWritablePrimary, true, 1)));
        AssertStored("crate", "{ _id: 'a', weight: 1, version: 1 }");
    }

    [Test]
    public void A_read_is_tried_twice_and_then_is_a_transient_error()
    {
        using var failing = Failing("find", $"errorCode: {ShutdownInProgress}", times: 3);
        var crates = CratesOf(failing);

        var error = Assert.ThrowsAsync<DataAccessResourceException>(() => crates.FindByIdAsync("a"));

        Assert.That((error.ServerCode, error.IsTransient), Is.EqualTo((ShutdownInProgress, true)));
        Assert.That(() => crates.FindByIdAsync("a"), Has.Property(nameof(Crate.Weight)).EqualTo(1));
    }

    private FailPoint Failing(string command, string failure, int times) =>
        new(ConnectionString, [command], $"{{ {failure}, errorLabels: ['RetryableWriteError'] }}", times);

    private ICrates CratesOf(FailPoint failing) => Twin(new MongoRepositoryFactory(failing.Database).Create<ICrates>());
}
