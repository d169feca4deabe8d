using System.Text.Json;

namespace MongoRepositories.UnitTests.Domain;

public class OffsetValueTests
{
    [Test]
    public void A_request_steps_by_its_size_and_equals_the_page_with_the_same_rows()
    {
        var request = PageRequest.FromOffset(13, 10, Sort.By("Name"));

        Assert.That((request.Page, request.Offset), Is.EqualTo((1, 13L)));
        Assert.That(request.Next(), Is.EqualTo(PageRequest.FromOffset(23, 10, Sort.By("Name"))));
        Assert.That(request.Previous().Offset, Is.EqualTo(3));
        Assert.That(request.Previous().Previous(), Is.EqualTo(PageRequest.Of(0, 10, Sort.By("Name"))));
        Assert.That(request, Is.Not.EqualTo(PageRequest.Of(1, 10, Sort.By("Name"))));
    }

    [Test]
    public void An_offset_can_be_any_long_that_is_not_negative()
    {
        var last = PageRequest.FromOffset(long.MaxValue, 1);

        Assert.That((last.Page, last.Previous().Offset), Is.EqualTo((int.MaxValue, long.MaxValue - 1)));
        Assert.Throws<OverflowException>(() => last.Next());
        Assert.Throws<ArgumentOutOfRangeException>(() => PageRequest.FromOffset(-1, 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => PageRequest.FromOffset(0, 0));
    }

    [TestCase("""{"page":1,"size":10,"offset":13}""", 13)]
    [TestCase("""{"page":2,"size":10,"offset":13}""", 20)]
    [TestCase("""{"page":0,"size":10,"offset":-3}""", 0)]
    [TestCase("""{"page":2,"size":10}""", 20)]
    public void In_JSON_an_offset_counts_if_it_is_on_the_page(string json, long offset) =>
        Assert.That(JsonSerializer.Deserialize<PageRequest>(json, JsonSerializerOptions.Web).Offset, Is.EqualTo(offset));

    [Test]
    public void The_JSON_of_a_numbered_page_has_no_offset() => Assert.That(
        JsonSerializer.SerializeToNode(new Page<int>([1], 1, 1, 3)).AsObject().Select(member => member.Key),
        Is.EquivalentTo(["TotalElements", "TotalPages", "Content", "Number", "Size", "HasNext", "HasPrevious"]));
}
