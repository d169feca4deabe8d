namespace MongoRepositories.IntegrationTests.Declared;

public class DeclaredUpdateTests(Way way) : OrdersTest(way)
{
    [Test]
    public async Task Operators_take_property_names_and_store_arguments_as_their_members_do()
    {
        await Changes("{ $set: { Day: ?0, Coupon: ?1 } }", new { day = DayOfWeek.Friday, coupon = new Coupon(3) }, "day", "5");
        AssertJson(Stored("order")[^1]["coupon"], "'C3'");
        await Changes("{ $set: { Day: 'Sunday' } }", null, "day", "0");
        await Changes("{ $inc: { Total: ?0 } }", new { by = 0.2 }, "total", "NumberDecimal('10.30')");
        await Changes("{ $set: { Address: { City: ?0 } } }", new { city = "$who" }, "address", "{ town: '$who' }");
        await Changes("{ $rename: { Customer: 'Extra' } }", null, "extra", "'Ann'");
    }

    [Test]
    public async Task Arrays_are_changed_by_position_and_by_value()
    {
        await Changes(
            "{ $set: { 'Lines.$.Quantity': ?0 } }", new { n = 9 }, "lines", Lines(("x", 1), ("y", 9)), "{ 'Lines.Sku': 'y', Day: 1 }");
        await Changes("{ $inc: { 'Lines.$[].Quantity': 1 } }", null, "lines", Lines(("x", 2), ("y", 10)));
        await Changes("{ $push: { Lines: ?0 } }", new { line = new Line("z", 3) }, "lines", Lines(("x", 2), ("y", 10), ("z", 3)));
        await Changes("{ $pull: { Lines: { Sku: ?0 } } }", new { sku = "y" }, "lines", Lines(("x", 2), ("z", 3)));
        await Changes("{ $addToSet: { Tags: { $each: ?0 } } }", new { tags = new List<string> { "b", "c" } }, "tags", "['a', 'b', 'c']");
        await Changes("{ $pullAll: { Tags: ?0 } }", new { tags = new List<string> { "a", "c" } }, "tags", "['b']");
    }

    [Test]
    public async Task The_conditions_of_a_pull_are_mapped_below_an_or()
    {
        await Run<long>([Query("{ Number: 9 }"), new UpdateAttribute("{ $pull: { Lines: { $or: [{ Sku: ?0 }] } } }")], new { sku = "x" });

        AssertJson(Commands.Only("update")["updates"][0]["u"], "{ $pull: { lines: { $or: [{ code: 'x' }] } } }");
    }

    [Test]
    public async Task Stages_compute_from_other_fields_and_keep_arguments_literal()
    {
        await Changes("[{ $set: { Customer: { $concat: ['$Customer', ?0] } } }]", new { text = "$status" }, "who", "'Ann$status'");
        await Changes("[{ $set: { Day: { $cond: [true, ?0, '$Day'] } } }]", new { day = DayOfWeek.Friday }, "day", "5");
    }

    [Test]
    public async Task A_name_can_give_the_filter_and_the_result_counts_what_changed()
    {
        var changed = await Run<int>(
            [new UpdateAttribute("{ $set: { Status: ?status } }")], new { least = 1, status = Status.Paid }, "FindByNumberGreaterThan");

        Assert.That(changed, Is.EqualTo(1));
        await Finds("{ Status: 'Open' }", null, 1);
    }

    private static string Lines(params (string Sku, int Quantity)[] lines) =>
        $"[{string.Join(", ", lines.Select(line => $"{{ code: '{line.Sku}', quantity: {line.Quantity} }}"))}]";

    private async Task Changes(string update, object arguments, string element, string expected, string filter = "{ Number: 1 }")
    {
        Assert.That(await Run<long>([Query(filter), new UpdateAttribute(update)], arguments), Is.EqualTo(1), update);
        AssertJson(Stored("order").Single(order => order["number"] == 1)[element], expected);
    }
}
