namespace MongoRepositories.IntegrationTests.AtTheLimits;

public class LongInputTests : LimitTest
{
    [Test]
    public void A_list_that_cannot_fit_is_refused_by_its_length_before_it_is_converted()
    {
        var texts = new string[2_000_001];
        var objects = texts.ToList<object>();
        Action[] calls =
        [
            () => Nodes.FindByTextIn(texts),
            () => Nodes.DeleteByTextIn(texts),
            () => Nodes.Among(objects),
            () => Nodes.FindAll(node => texts.Contains(node.Text)),
            () => _ = Nodes.AsQueryable().Count(node => objects.Contains(node.Anything)),
        ];

        Array.ForEach(calls, call => Refused<ArgumentException>(call, "more than 2,000,000 items", "in parts"));
    }

    [Test]
    public void A_sequence_without_an_end_is_refused()
    {
        var endless = Enumerable.InfiniteSequence(0, 1).Select(string (_) => null);

        Refused<ArgumentException>(() => Nodes.FindByTextIn(endless), "more than 2,000,000 items", "in parts");
    }

    [Test]
    public void A_sort_key_counts_towards_the_size_of_its_command()
    {
        var sort = Sort.By("Value." + new string('k', 17 << 20));
        Action[] calls =
        [
            () => Nodes.FindAll(sort),
            () => Nodes.FindAll(PageRequest.Of(0, 1, sort)),
            () => Template.FindAndRemove<Node>(_ => true, sort),
        ];

        Array.ForEach(calls, call => Refused<ArgumentException>(call, "limit of 16 MB", "not sent"));
    }
}
