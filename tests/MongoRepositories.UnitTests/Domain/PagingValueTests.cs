using System.Text.Json;

namespace MongoRepositories.UnitTests.Domain;

public class PagingValueTests
{
    private static readonly Func<object>[] Values =
    [
        () => Sort.By("Name").And(Sort.ByDescending("Address.City")),
        () => PageRequest.Of(2, 10, Sort.By("Name")),
        () => PageRequest.Of(2, 10),
        () => new Slice<int>([1, 2], 0, 2, hasNext: true),
        () => new Page<int>([1, 2], 0, 2, totalElements: 5),
        () => new Page<int>([1, 2], 0, 2, totalElements: 6),
        () => Limit.Of(3),
        () => Limit.Unlimited,
        () => Interval.ClosedOpen(1, 2),
        () => Interval.AtLeast(1),
    ];

    [Test]
    public void A_value_equals_its_twin_and_no_other()
    {
        foreach (var make in Values)
        {
            Assert.That(Values.Where(other => other().Equals(make())), Is.EqualTo([make]));
            Assert.That(make().GetHashCode(), Is.EqualTo(make().GetHashCode()));
        }
    }

    [Test]
    public void A_value_survives_json()
    {
        foreach (var value in Values.Select(make => make()))
        {
            var json = JsonSerializer.Serialize(value, JsonSerializerOptions.Web);

            Assert.That(JsonSerializer.Deserialize(json, value.GetType(), JsonSerializerOptions.Web), Is.EqualTo(value), json);
        }
    }

    [Test]
    public void A_size_or_limit_below_one_and_a_negative_page_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => PageRequest.Of(-1, 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => PageRequest.Of(0, 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => Limit.Of(0));
    }

    [Test]
    public void A_request_steps_with_its_size_and_sort_and_never_wraps()
    {
        var first = PageRequest.Of(0, 5, Sort.By("Name"));

        Assert.That(first.Next(), Is.EqualTo(PageRequest.Of(1, 5, Sort.By("Name"))));
        Assert.That(first.Next().Previous().Previous(), Is.EqualTo(first));
        Assert.That(PageRequest.Of(65_536, 65_536).Offset, Is.EqualTo(1L << 32));
        Assert.Throws<OverflowException>(() => PageRequest.Of(int.MaxValue, 1).Next());
    }

    [Test]
    public void Map_keeps_the_position_and_the_totals()
    {
        Assert.That(new Page<int>([1, 2], 1, 2, 5).Map(row => -row), Is.EqualTo(new Page<int>([-1, -2], 1, 2, 5)));
        Assert.That(new Slice<int>([1], 1, 1, hasNext: true).Map(row => -row), Is.EqualTo(new Slice<int>([-1], 1, 1, hasNext: true)));
    }

    [Test]
    public void A_sort_takes_a_chain_of_properties_and_nothing_else()
    {
        Assert.That(Sort.By<Tuple<DateTime?>>(row => row.Item1.Value.Year), Is.EqualTo(Sort.By("Item1.Year")));
        Assert.Throws<ArgumentException>(() => Sort.By<string>(text => text.Trim()));
        Assert.Throws<ArgumentException>(() => Sort.By(" "));
    }
}
