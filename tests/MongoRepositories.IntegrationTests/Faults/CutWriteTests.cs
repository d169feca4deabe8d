using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Faults;

/// <summary>The driver repeats a write once, so the caller sees an error only if the retry is cut too.</summary>
public class CutWriteTests(Way way) : FaultTest(way)
{
    private static readonly Fault[] Cuts = [Fault.CutBefore, Fault.CutAfter];

    [TestCaseSource(nameof(Cuts))]
    public async Task A_new_entity_keeps_its_id_so_that_saving_it_again_leaves_one_document(Fault cut)
    {
        var crate = new Crate { Weight = 10 };
        _ = Proxy.Twice(cut, "insert");

        Assert.That(Lost(() => Crates.SaveAsync(crate)).Message, Does.Contain("'crate'").And.Contain("may or may not"));

        Assert.That((crate.Id is null, crate.Version), Is.EqualTo((false, 0)));
        Assert.That(StoredCrate(crate.Id) is not null, Is.EqualTo(cut == Fault.CutAfter));
        await SaveAgainAsync(cut, crate);
        Assert.That(StoredCrate(crate.Id), Is.EqualTo((10, 1)));
        Assert.That(Stored(), Has.Count.EqualTo(8));
    }

    [Test]
    public async Task A_changed_entity_keeps_the_version_that_was_read_so_that_the_change_is_applied_once(
        [Values(Fault.CutBefore, Fault.CutAfter, Fault.CutInReply)] Fault cut)
    {
        var crate = new Crate { Id = "a", Weight = 10, Version = 1 };
        _ = Proxy.Twice(cut, "update");

        Lost(() => Crates.SaveAsync(crate));

        Assert.That(crate.Version, Is.EqualTo(1));
        Assert.That(StoredCrate("a"), Is.EqualTo(cut == Fault.CutBefore ? (1, 1) : (10, 2)));
        await SaveAgainAsync(cut, crate);
        Assert.That(StoredCrate("a"), Is.EqualTo((10, 2)));
    }

    [TestCaseSource(nameof(Cuts))]
    public void A_batch_tells_what_was_written_from_what_is_unknown_and_what_was_never_sent(Fault cut)
    {
        // A second write of one document starts a new command, so this takes three.
        Crate[] batch = [.. Enumerable.Range(1, 3).Select(version => new Crate { Id = "a", Weight = version * 10, Version = version })];
        _ = Proxy.Twice(cut, "update", skip: 1);

        var outcome = Lost(() => Crates.SaveAllAsync(batch)).Batch;

        Assert.That(Parts(outcome), Is.EqualTo(new int[][] { [0], [1], [2] }));
        Assert.That(batch.Select(crate => crate.Version), Is.EqualTo([2, 2, 3]));
        Assert.That(StoredCrate("a"), Is.EqualTo(cut == Fault.CutBefore ? (10, 2) : (20, 3)));
    }

    [Test]
    public void A_batch_that_is_cut_between_its_inserts_and_its_replaces_reports_none_of_them_as_failed()
    {
        Crate[] batch = [new() { Weight = 10 }, new() { Id = "a", Weight = 20, Version = 1 }];
        _ = Proxy.Twice(Fault.CutBefore, "update");

        var outcome = Lost(() => Crates.SaveAllAsync(batch)).Batch;

        Assert.That(Parts(outcome), Is.EqualTo(new int[][] { [], [0, 1], [] }));
        Assert.That(batch.Select(crate => crate.Version), Is.EqualTo([0, 1]));
        Assert.That(StoredCrate(batch[0].Id), Is.EqualTo((10, 1)));
    }

    [TestCaseSource(nameof(Cuts))]
    public void A_delete_of_several_entities_says_how_far_it_got(Fault cut)
    {
        _ = Proxy.Twice(cut, "delete", skip: 1);

        var outcome = Lost(() => Crates.DeleteAllAsync("abc".Select(id => new Crate { Id = $"{id}", Version = 1 }))).Batch;

        Assert.That(Parts(outcome), Is.EqualTo(new int[][] { [0], [1], [2] }));
        Assert.That(string.Concat(Stored().Select(crate => crate["_id"])), Is.EqualTo(cut == Fault.CutBefore ? "bcdefg" : "cdefg"));
    }

    [TestCaseSource(nameof(Cuts))]
    public void A_delete_of_many_entities_is_in_doubt_but_for_the_stale_ones(Fault cut)
    {
        _ = Proxy.Twice(cut, "delete");
        var crates = "abcde".Select(id => new Crate { Id = $"{id}", Version = id == 'b' ? 9 : 1 });

        var outcome = Lost(() => Crates.DeleteAllAsync(crates)).Batch;

        Assert.That(outcome.UnknownIndexes, Is.EqualTo([0, 2, 3, 4]));
        Assert.That(outcome.FailedIndexes, Is.EqualTo([1]));
        Assert.That(string.Concat(Stored().Select(crate => crate["_id"])), Is.EqualTo(cut == Fault.CutBefore ? "abcdefg" : "bfg"));
    }

    [TestCaseSource(nameof(Cuts))]
    public void A_partial_update_is_not_repeated(Fault cut)
    {
        _ = Proxy.Twice(cut, "findAndModify");

        Lost(() => Crates.UpdateByIdAsync("a", Builders<Crate>.Update.Inc(crate => crate.Weight, 10)));

        Assert.That(StoredCrate("a"), Is.EqualTo(cut == Fault.CutBefore ? (1, 1) : (11, 2)));
    }

    [Test]
    public async Task The_driver_repeats_a_write_that_never_arrived_and_the_version_is_raised_once()
    {
        var cut = Proxy.Once(Fault.CutBefore, "update");

        var saved = await Crates.SaveAsync(new Crate { Id = "a", Weight = 10, Version = 1 });

        Assert.That((cut.IsCompleted, saved.Version, StoredCrate("a")), Is.EqualTo((true, 2, ((int, int)?)(10, 2))));
    }

    [TestCaseSource(nameof(Cuts))]
    public async Task A_write_that_is_cut_once_succeeds_and_is_applied_once_on_every_route(Fault cut)
    {
        var struck = Task.WhenAll(new[] { "insert", "update", "findAndModify", "delete" }.Select(command => Proxy.Once(cut, command)));

        var added = await Crates.SaveAsync(new Crate { Weight = 10 });
        var changed = await Crates.SaveAllAsync("ab".Select(id => new Crate { Id = $"{id}", Weight = 20, Version = 1 }));
        var raised = await Crates.UpdateByIdAsync("c", Builders<Crate>.Update.Inc(crate => crate.Weight, 10));
        await Crates.DeleteAsync(new Crate { Id = "d", Version = 1 });

        await struck.WaitAsync(Patience);
        Assert.That(new[] { added.Version, changed[0].Version, changed[1].Version, raised.Version }, Is.EqualTo([1, 2, 2, 2]));
        Assert.That(new[] { added.Id, "a", "b", "c" }.Select(StoredCrate), Is.EqualTo([(10, 1), (20, 2), (20, 2), (13, 2)]));
        Assert.That(StoredCrate("d"), Is.Null);
        Assert.That(Stored(), Has.Count.EqualTo(7));
    }

    [TestCaseSource(nameof(Cuts))]
    public void An_update_of_every_match_is_not_retried(Fault cut)
    {
        _ = Proxy.Once(cut, "update");

        Lost(() => Twin(ProxiedFactory.Template).UpdateMultiAsync("{}", Builders<Crate>.Update.Inc(crate => crate.Weight, 10)));

        Assert.That(StoredCrate("a"), Is.EqualTo(cut == Fault.CutBefore ? (1, 1) : (11, 2)));
    }

    private static IReadOnlyList<int>[] Parts(BatchOutcome batch) => [batch.WrittenIndexes, batch.UnknownIndexes, batch.FailedIndexes];

    private async Task SaveAgainAsync(Fault cut, Crate crate)
    {
        if (cut == Fault.CutBefore)
        {
            await Crates.SaveAsync(crate);
        }
        else
        {
            Assert.ThrowsAsync<OptimisticLockingException>(() => Crates.SaveAsync(crate));
        }
    }
}
