using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Faults;

public class CutReadTests(Way way) : FaultTest(way)
{
    [Test]
    public async Task The_driver_repeats_a_read_that_lost_its_first_reply()
    {
        var cut = Proxy.Once(Fault.CutInReply, "find");

        Assert.That((await Crates.FindByIdAsync("c")).Weight, Is.EqualTo(3));
        Assert.That(cut.IsCompleted, Is.True);
    }

    [Test]
    public void A_list_that_is_cut_between_batches_is_an_error_and_never_a_part([Values(Fault.CutBefore, Fault.CutInReply)] Fault cut)
    {
        _ = Proxy.Once(cut, "getMore", skip: 1);

        Assert.That(Lost(() => ListAsync()).Message, Does.Contain("'crate'").And.Contain("connection was lost"));
    }

    [Test]
    public void A_stream_gives_what_arrived_and_then_the_error()
    {
        List<int> seen = [];
        _ = Proxy.Once(Fault.CutAfter, "getMore", skip: 1);

        Lost(async () =>
        {
            await foreach (var crate in Crates.StreamByWeightGreaterThanOrderByWeight(0, default))
            {
                seen.Add(crate.Weight);
            }
        });

        Assert.That(seen, Is.EqualTo([1, 2, 3, 4]));
    }

    [Test]
    public void A_LINQ_query_that_is_cut_between_batches_is_an_error()
    {
        Store(Enumerable.Range(0, 110).Select(index => $"{{ weight: {index} }}"));
        _ = Proxy.Once(Fault.CutBefore, "getMore");

        Lost(async () => _ = IsBlocking ? [.. Crates.AsQueryable()] : await Crates.AsQueryable().ToListAsync());
    }
}
