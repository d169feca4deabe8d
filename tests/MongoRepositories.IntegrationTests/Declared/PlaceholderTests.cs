using System.Text.RegularExpressions;
using MongoDB.Bson;
using NUnit.Framework.Constraints;

namespace MongoRepositories.IntegrationTests.Declared;

public partial class PlaceholderTests(Way way) : OrdersTest(way)
{
    [Test]
    public async Task A_placeholder_is_a_position_a_name_a_member_or_a_registered_value()
    {
        var asked = 0;
        Configure = mongo => mongo.AddQueryValue("next", _ => ++asked);

        await Finds("{ Number: { $gte: ?1, $lte: ?1 }, Customer: ?0 }", new { who = "Ann", number = 1 }, 1);
        await Finds("{ Number: { $gt: ?least } }", new { least = 2 }, 3, 4);
        await Finds("{ 'Address.City': ?like.Address.City }", new { like = new Order { Address = new("Oslo") } }, 2);
        await Finds("{ Number: ?#next }", null, 1);
        await Finds("{ Number: ?#next }", null, 2);
    }

    [Test]
    public async Task An_argument_that_holds_a_placeholder_is_not_filled_in_again()
    {
        await Finds("{Customer:?0,Tags:?1}", new { link = "page?1", tag = "blue" }, 3);
        await Finds("{ Customer: '?0', Tags: '?1' }", new { link = "page?1", tag = "blue" }, 3);
        await Finds(@"{ Customer: 'page\?1' }", null, 3);
    }

    [Test]
    public async Task In_quotes_an_argument_becomes_text_unless_it_is_alone_and_the_field_holds_no_text()
    {
        await Finds("{ Customer: '?word??number' }", new { word = "page", number = 1 }, 3);
        await Finds("{ Number: '?0' }", new { number = 2 }, 2);
        await Finds("{ Number: { $in: ['?0', '?1'] } }", new { one = 2, other = 3 }, 2, 3);
    }

    [TestCase("{ Customer: /^?0$/ }", "A.n")]
    [TestCase("{ Customer: /^?0/i }", "a.")]
    [TestCase(@"{ Customer: /^\Q?0\E/ }", "A.")]
    [TestCase(@"{ Customer: /^(\\Q)*?0/ }", "A.")]
    [TestCase("{ Customer: /^A[?0]n/ }", "a-z.")]
    [TestCase("{ Customer: { $regex: ?0 } }", ".")]
    [TestCase("{ Customer: { $regex: '^?0', $options: 'i' } }", "a.")]
    [TestCase("{ Customer: { $in: [/^?0/] } }", "A.")]
    [TestCase("{ $expr: { $regexMatch: { input: '$Customer', regex: ?0 } } }", ".")]
    public Task In_a_pattern_an_argument_is_only_text(string filter, string text) => Finds(filter, new { text }, 2);

    [Test]
    public async Task A_parameter_that_is_declared_as_a_pattern_is_one()
    {
        await Finds("{ Customer: ?0 }", new { pattern = new Regex("^A.n") }, 1, 2);
        await Finds("{ Customer: { $regex: ?0 } }", new { pattern = Generated() }, 1, 2);
        await Finds("{ Customer: ?0 }", new { value = (object)new BsonRegularExpression("^A") });
    }

    [Test]
    public async Task A_placeholder_is_a_whole_list_or_one_item()
    {
        await Finds("{ Number: { $in: ?0 } }", new { numbers = Enumerable.Range(3, 5).Where(number => number > 0) }, 3, 4);
        await Finds("{ Number: { $nin: [?0, 2, ?1] } }", new { one = 1, other = 4L }, 3);
        await Finds("{ Tags: { $all: ?0 } }", new { tags = new HashSet<string> { "b", "a" } }, 1);
        await Finds("{ Tags: ?0 }", new { tags = new List<string> { "b" } }, 2);
    }

    [Test]
    public async Task Null_matches_a_missing_field_but_is_no_list_and_no_text()
    {
        await Finds("{ Customer: ?0 }", new { who = (string)null }, 4);

        static Constraint NamesIt() => Throws.ArgumentNullException.With.Property("ParamName").EqualTo("given");
        await Assert.ThatAsync(() => Finds("{ Number: { $in: ?0 } }", new { given = (int[])null }), NamesIt());
        await Assert.ThatAsync(() => Finds("{ Customer: /?0/ }", new { given = (string)null }), NamesIt());
        await Assert.ThatAsync(() => Finds("{ Customer: ?given.City }", new { given = (Address)null }), NamesIt());
    }

    [Test]
    public async Task Property_names_and_stored_names_both_reach_the_field()
    {
        await Finds("{ who: 'Ann', 'address.town': 'Riga', 'Lines.1.Sku': 'y' }", null, 1);
        await Finds("{ Lines: { $elemMatch: { Sku: 'y', Quantity: { $lt: ?0 } } } }", new { most = 3 }, 2);
        await Finds("{ Lines: { $elemMatch: { $or: [{ Sku: ?0 }] } } }", new { sku = "x" }, 1);
        await Finds("{ Address: { City: ?0 } }", new { city = "Oslo" }, 2);
        await Finds("{ $or: [{ legacy: true }, { 'Extra.k': 2 }, { $expr: { $eq: ['$$ROOT.Customer', 'Ann'] } }] }", null, 1, 4);
    }

    [Test]
    public async Task An_id_is_found_as_an_ObjectId_and_as_text()
    {
        await Finds("{ $or: [{ Id: ?0 }, { _id: '?1' }] }", new { one = First, other = Second }, 1, 2);
        await Finds("{ Id: { $in: ?0 } }", new { ids = new[] { First, Second, "c" } }, 1, 2, 3);
        await Finds("{ Id: { $ne: ?0 }, Number: { $lt: 3 } }", new { id = Second }, 1);
        await Finds($"{{ Id: {{ $nin: ['{First}', '{Second}'] }} }}", null, 3, 4);
        await Finds($"{{ $or: [{{ Id: '{First}' }}, {{ Id: {{ $eq: '{Second}' }} }}] }}", null, 1, 2);
    }

    [Test]
    public async Task A_reference_is_matched_by_its_entity_or_its_id_and_is_loaded()
    {
        await Finds("{ Seller: ?0 }", new { seller = new Seller(SellerId, "") }, 1);
        await Finds("{ Seller: ?0 }", new { id = SellerId }, 1);
        await Finds($"{{ Seller: '{SellerId}' }}", null, 1);
        await Finds("{ 'Seller.$id': ?0 }", new { id = SellerId }, 1);

        Assert.That((await Run<Order>(Query("{ 'Seller.Id': ?0 }"), new { id = SellerId })).Seller.Name, Is.EqualTo("Sam"));
    }

    [Test]
    public async Task An_argument_is_stored_as_its_member_is()
    {
        await Finds("{ Status: ?0, Day: ?1 }", new { status = Status.Paid, day = DayOfWeek.Tuesday }, 2);
        await Finds("{ $expr: { $in: ['$Day', ?0] } }", new { days = new[] { DayOfWeek.Monday } }, 1);
        await Finds("{ Coupon: ?0, Token: ?1, Total: ?2 }", new { coupon = new Coupon(7), token = Guid.Parse(Token), total = 10.1m }, 1);
        await Finds("{ Placed: { $gt: ?0 } }", new { after = new DateTimeOffset(2021, 1, 1, 1, 0, 0, TimeSpan.FromHours(2)) }, 2);
        await Finds("{ Number: { $gt: ?0 }, Address: ?1 }", new { least = 1.5, address = new Address("Riga") }, 3);
        await Finds("{ Extra: ?0 }", new { extra = new Dictionary<string, int> { ["k"] = 1 } }, 4);
    }

    [TestCase("{ Day: 'Monday' }")]
    [TestCase("{ Token: '" + Token + "' }")]
    [TestCase("{ Token: UUID('" + Token + "'), Id: ObjectId(\"" + First + "\") }")]
    [TestCase("{ Placed: ISODate('2020-01-01'), Total: NumberDecimal('10.1'), Number: NumberLong(1), }")]
    [TestCase("{ Placed: { $lt: { $date: '2020-06-01T00:00:00Z' } }, _id: { $oid: '" + First + "' } }")]
    public Task Constants_are_written_as_in_the_shell(string filter) => Finds(filter, null, 1);

    [GeneratedRegex("^a.n", RegexOptions.IgnoreCase)]
    private static partial Regex Generated();
}
