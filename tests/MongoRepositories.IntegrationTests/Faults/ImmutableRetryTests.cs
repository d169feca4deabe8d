namespace MongoRepositories.IntegrationTests.Faults;

/// <summary>An immutable entity cannot keep the id that a failed save gave it, so the library does.</summary>
public class ImmutableRetryTests(Way way) : FaultTest(way)
{
    private IMongoRepository<Label, string> Labels => Twin(ProxiedFactory.Create<IMongoRepository<Label, string>>());

    [Test]
    public async Task Saving_it_again_leaves_one_document([Values(Fault.CutBefore, Fault.CutAfter)] Fault cut)
    {
        var label = new Label(null, "a");
        _ = Proxy.Twice(cut, "insert");
        Lost(() => Labels.SaveAsync(label));

        var saved = await Labels.SaveAsync(label);

        Assert.That(label.Id, Is.Null);
        Assert.That(await Labels.FindAllAsync(), Is.EqualTo([saved]));
        Assert.That((await Labels.SaveAsync(label)).Id, Is.Not.EqualTo(saved.Id));
    }

    [Test]
    public async Task Saving_a_batch_again_stores_each_item_once([Values(Fault.CutBefore, Fault.CutAfter)] Fault cut)
    {
        var twice = new Label(null, "a");
        Label[] batch = [twice, new(null, "b"), twice];
        _ = Proxy.Twice(cut, "insert");
        Lost(() => Labels.SaveAllAsync(batch));

        var saved = await Labels.SaveAllAsync(batch);

        Assert.That(await Labels.FindAllAsync(), Is.EquivalentTo(saved).And.Count.EqualTo(3));
    }

    [Test]
    public async Task The_written_items_of_a_failed_batch_are_not_stored_again()
    {
        Store("label", "{ _id: 'taken' }");
        var label = new Label(null, "a");
        Assert.ThrowsAsync<DuplicateKeyException>(() => Labels.InsertAllAsync([label, new("taken", "b")]));

        await Labels.SaveAsync(label);

        Assert.That(Stored("label"), Has.Count.EqualTo(2));
    }

    [Test]
    public void With_a_version_each_further_attempt_is_refused()
    {
        var (seals, seal) = (Twin(ProxiedFactory.Create<IMongoRepository<Seal, Guid>>()), new Seal(default, 0));
        _ = Proxy.Twice(Fault.CutAfter, "insert");
        Lost(() => seals.SaveAsync(seal));

        Assert.ThrowsAsync<OptimisticLockingException>(() => seals.SaveAsync(seal));
        Assert.ThrowsAsync<DuplicateKeyException>(() => seals.InsertAsync(seal));

        Assert.That(Stored("seal"), Has.Count.EqualTo(1));
    }

    [Test]
    public async Task Saving_it_again_after_an_unconfirmed_commit_leaves_one_document()
    {
        Proxy.Settings.ServerSelectionTimeout = TimeSpan.FromMilliseconds(300);
        AwaitServer();
        var (labels, label, committed) = (Labels, new Label(null, "a"), Proxy.Once(Fault.StallAfter, "commitTransaction"));
        var running = Task.Run(() => InTransactionAsync(() => labels.SaveAsync(label)));
        await committed.WaitAsync(Patience);
        Proxy.GoDown();
        Assert.ThrowsAsync<DataAccessResourceException>(() => running.WaitAsync(Patience));
        Proxy.Resume();
        AwaitServer();

        await labels.SaveAsync(label);

        Assert.That(Stored("label"), Has.Count.EqualTo(1));
    }

    public record Label(string Id, string Text);

    public record Seal(Guid Id, [property: Version] int Version);
}
