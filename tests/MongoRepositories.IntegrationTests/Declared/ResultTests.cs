using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Declared;

public class ResultTests(Way way) : OrdersTest(way)
{
    private static readonly QueryAttribute Descending = new("{ Number: { $gt: 1 } }") { Sort = "{ Number: -1 }" };

    public sealed record Summary(int Number, string Customer);

    [Test]
    public async Task A_query_gives_every_shape_of_result()
    {
        var page = await Run<Page<Order>>(Descending, new { page = PageRequest.Of(0, 2) });
        var slice = await Run<Slice<Order>>(Descending, new { page = PageRequest.Of(1, 2) });
        var window = await Run<Window<Order>>(Descending, new { from = (ScrollPosition)null, limit = Limit.Of(2) });

        Assert.That((Numbers(page.Content), page.TotalElements), Is.EqualTo((new[] { 4, 3 }, 3L)));
        Assert.That((slice.Content.Single().Number, slice.HasNext), Is.EqualTo((2, false)));
        Assert.That(Numbers(window.Content), Is.EqualTo([4, 3]));
        Assert.That(Numbers(await Stream<Order>(Descending)), Is.EqualTo([4, 3, 2]));
        Assert.That(Numbers(await Run<Order[]>(Descending, new { limit = Limit.Of(1) })), Is.EqualTo([4]));
        Assert.That(await Run<Summary>(Query("{ Number: 1 }")), Is.EqualTo(new Summary(1, "Ann")));
        Assert.That(await Run<Order>(Query("{ Number: 9 }")), Is.Null);
        await Assert.ThatAsync(() => Run<Order>(Descending), Throws.TypeOf<IncorrectResultSizeException>());
    }

    [Test]
    public async Task Flags_count_test_and_delete()
    {
        Assert.That(await Run<long>(new QueryAttribute("{ Status: ?0 }") { Count = true }, new { status = Status.Paid }), Is.EqualTo(2));
        Assert.That(await Run<bool>(new QueryAttribute("{ Number: 1 }") { Exists = true }), Is.True);
        Assert.That(await Run<bool>(new QueryAttribute("{ Number: 9 }") { Exists = true }), Is.False);
        Assert.That(await Run<int>(new QueryAttribute("{ Status: 'Paid' }") { Delete = true }), Is.EqualTo(2));
        Assert.That((await Run<Order>(new QueryAttribute("{}") { Delete = true, Sort = "{ Number: -1 }" })).Number, Is.EqualTo(4));
        Assert.That(Stored("order").Single()["number"].AsInt32, Is.EqualTo(1));
    }

    [Test]
    public async Task Fields_narrow_a_declared_or_a_derived_query()
    {
        var sliced = await Run<Order>(
            new QueryAttribute("{ Number: 1 }") { Fields = "{ Customer: 1, Tags: { $slice: ?0 } }" }, new { count = -1 });
        var matched = await Run<Order>(
            [new QueryAttribute { Fields = "{ Lines: { $elemMatch: { Sku: ?sku } } }" }], new { number = 1, sku = "y" }, "FindByNumber");

        Assert.That((sliced.Customer, sliced.Tags.Single(), sliced.Number), Is.EqualTo(("Ann", "b", 0)));
        Assert.That((matched.Customer, matched.Lines.Single()), Is.EqualTo(((string)null, new Line("y", 5))));
    }

    [Test]
    public async Task A_callers_sort_turns_the_declared_keys_and_adds_its_own()
    {
        var sort = Sort.By("Customer").And(Sort.ByDescending("Status"));

        var found = await Run<List<Order>>(new QueryAttribute("{}") { Sort = "{ Status: 1, 'Address.City': -1 }" }, new { sort });

        Assert.That(Numbers(found), Is.EqualTo([3, 2, 1, 4]));
        AssertJson(Commands.Named("find")[0]["sort"], "{ status: -1, 'address.town': -1, who: 1 }");
    }

    [Test]
    public async Task Query_filters_and_the_subclass_bind_a_declared_query()
    {
        var anything = Query("{ $or: [{ Status: 'Open' }, { Status: 'Paid' }] }");
        Assert.That(Numbers(await RunOn<RushOrder, List<RushOrder>>([anything])), Is.EqualTo([4]));

        Configure = mongo => mongo.AddQueryFilter<Order>(_ => order => order.Status == Status.Paid);
        await Finds(anything.Filter, null, 2, 3);
        await Finds("{ Status: 'Open' }", null);
        Assert.That(await Run<int>(new QueryAttribute("{}") { Delete = true }), Is.EqualTo(2));
    }

    [TestCase("find")]
    [TestCase("aggregate")]
    public async Task Every_option_of_a_read_is_in_its_command(string command)
    {
        var options = new QueryOptionsAttribute
        {
            Collation = "{ locale: 'en', strength: 2 }",
            Hint = "{ Id: 1 }",
            ReadPreference = "secondaryPreferred",
            MaxTimeMilliseconds = 9000,
            Comment = "report",
            BatchSize = 50,
            AllowDiskUse = true,
        };

        var found = await Run<List<Order>>([command == "find" ? Query("{ Number: 2 }") : Stages("{ $match: { Number: 2 } }"), options]);

        var sent = Commands.Only(command);
        Assert.That(Numbers(found), Is.EqualTo([2]));
        AssertJson(
            new BsonArray { sent["collation"], sent["hint"], sent["maxTimeMS"], sent["comment"], sent["allowDiskUse"] },
            "[{ locale: 'en', strength: 2 }, { _id: 1 }, 9000, 'report', true]");
        AssertJson(sent["$readPreference"]["mode"], "'secondaryPreferred'");
        AssertJson(sent.GetValue("cursor", sent)["batchSize"], "50");
    }

    [Test]
    public async Task The_options_of_a_write_are_in_its_command()
    {
        var options = new QueryOptionsAttribute { Hint = "_id_", Comment = "tidy" };

        await Run<long>([Query("{ Number: 1 }"), new UpdateAttribute("{ $inc: { Total: 1 } }"), options]);
        await Run<long>([new QueryAttribute("{ Number: 1 }") { Delete = true }, options]);

        var (update, delete) = (Commands.Only("update"), Commands.Only("delete"));
        AssertJson(
            new BsonArray { update["comment"], update["updates"][0]["hint"], delete["comment"], delete["deletes"][0]["hint"] },
            "['tidy', '_id_', 'tidy', '_id_']");
    }

    [Test]
    public async Task A_collation_argument_wins_over_the_attribute()
    {
        await Run<List<Order>>([Query("{}"), new QueryOptionsAttribute { Collation = "fr" }], new { collation = new Collation("de") });

        AssertJson(Commands.Named("find")[0]["collation"], "{ locale: 'de' }");
    }

    [Test]
    public async Task An_unmapped_field_that_resembles_a_property_can_be_allowed() => Assert.That(
        await Run<List<Order>>([Query("{ numbers: null }"), new QueryOptionsAttribute { AllowUnmappedFields = true }]),
        Has.Count.EqualTo(4));
}
