using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Declared;

public class RefusalTests : DatabaseTest
{
    private const string OnlyAValue = "only ever a value", Grouped = "{ $group: { _id: '$Status', Sum: { $sum: '$Total' } } }";

    public sealed record Misspelt(Status Id, decimal Summ);

    [TestCase("{ Customer: ?0", 15, "it ends where")]
    [TestCase("{ Customer: ?0 } }", 18, "more text")]
    [TestCase("{ Customer: Ann }", 13, "Put text in quotes")]
    [TestCase("{ Customer: '?0 }", 13, "never closed")]
    [TestCase("{ Customer: ?1 }", 13, "?1 is not a parameter")]
    [TestCase("{ Customer: ?txet }", 13, "'text'")]
    [TestCase("{ Customer: ?text.Lenght }", 13, "'Length'")]
    [TestCase("{ Customer: ?0, Number: ?#me }", 25, "AddQueryValue")]
    [TestCase("{ Custmer: ?0 }", 3, "'Customer'")]
    [TestCase("{ 'Address.Citty': ?0 }", 3, "'City'")]
    [TestCase("{ 'Seller.Name': ?0 }", 3, "is a reference")]
    [TestCase("{ Customer: ?0, who: 'x' }", 17, "named twice")]
    [TestCase("{ ?0: 1 }", 3, "cannot be a key")]
    [TestCase("{ 'Extra.?0': 1 }", 3, "cannot be a key")]
    [TestCase("?0", 1, "never all of it")]
    [TestCase("{ $numberInt: '1' }", 1, "a document in braces")]
    [TestCase("{ $where: 'this.who == ?0' }", 24, "JavaScript")]
    [TestCase("{ Lines: { $elemMatch: { $where: ?0 } } }", 34, "JavaScript")]
    [TestCase("{ $expr: { $function: { body: ?0, args: [], lang: 'js' } } }", 31, "JavaScript")]
    [TestCase("{ $or: [?0] }", 9, OnlyAValue)]
    [TestCase("{ $text: ?0 }", 10, OnlyAValue)]
    [TestCase("{ Lines: { $elemMatch: ?0 } }", 24, OnlyAValue)]
    [TestCase("{ Extra: { $geoWithin: ?0 } }", 24, OnlyAValue)]
    [TestCase("{ $expr: { $eq: ['$?0', 1] } }", 20, OnlyAValue)]
    [TestCase("{ Id: ObjectId(?0) }", 7, "placeholder alone")]
    [TestCase("{ Id: { $oid: ?0 } }", 15, "placeholder alone")]
    [TestCase("{ Customer: ?0, Id: ObjectId('12') }", 21, "not a valid value")]
    [TestCase("{ Number: ?0 }", 11, "?0 is string, where int is stored")]
    [TestCase("{ Day: { $in: ['?0'] } }", 17, "?0 is string, where DayOfWeek is stored")]
    public void A_wrong_filter_is_refused_with_its_position(string filter, int position, string cause) => Assert.That(
        Refusal<List<Order>>(new { text = "" }, new QueryAttribute(filter)),
        Does.Contain("IOrders.Run").And.Match($@"In the filter, at position {position}\b").And.Contain(cause));

    [TestCase("[{ $match: {} }]", "one key")]
    [TestCase("{ $match: {}, $limit: ?0 }", "one key")]
    [TestCase("{ $match: ?0 }", OnlyAValue)]
    [TestCase("{ $sort: { Sum: ?0 } }", OnlyAValue)]
    [TestCase("{ $unwind: ?0 }", OnlyAValue)]
    [TestCase("{ $sample: ?0 }", OnlyAValue)]
    [TestCase("{ $group: ?0 }", OnlyAValue)]
    [TestCase("{ $unionWith: ?0 }", OnlyAValue)]
    [TestCase("{ $lookup: { from: ?0, pipeline: [], as: 'x' } }", OnlyAValue)]
    [TestCase("{ $project: { x: { $getField: { field: ?0, input: '$$ROOT' } } } }", OnlyAValue)]
    [TestCase("{ $search: { queryString: { defaultPath: 'x', query: ?0 } } }", OnlyAValue)]
    [TestCase("{ $match: { sum: ?0 } }", "no field 'sum'. Use one of _id, Sum")]
    [TestCase("{ $project: { x: { $add: ['$Total', ?0] } } }", "no field 'Total'")]
    public void A_wrong_stage_is_refused_with_its_number(string stage, string cause) => Assert.That(
        Refusal<List<BsonDocument>>(new { text = "" }, new AggregationAttribute(Grouped, stage)),
        Does.Contain("In stage 2, at position").And.Contain(cause));

    [TestCase("{ Customer: ?0 }", "needs operators")]
    [TestCase("{ $set: ?0 }", "needs operators")]
    [TestCase("{ $set: { Custmer: ?0 } }", "'Customer'")]
    [TestCase("[{ $set: { Custmer: ?0 } }]", "'Customer'")]
    [TestCase("{ $set: { Total: ?0 } }", "where decimal is stored")]
    [TestCase("{ $rename: { Customer: ?0 } }", OnlyAValue)]
    [TestCase("{ $bit: { Number: ?0 } }", OnlyAValue)]
    [TestCase("{ $set: { 'Lines.$[one].Sku': ?0 } }", "no array filters")]
    public void A_wrong_update_is_refused(string update, string cause) => Assert.That(
        Refusal<long>(new { text = "" }, new QueryAttribute("{}"), new UpdateAttribute(update)),
        Does.Contain("In the update, at position").And.Contain(cause));

    [Test]
    public void A_list_is_refused_where_one_value_belongs()
    {
        var list = new { tags = Array.Empty<string>() };

        Assert.That(Refusal<List<Order>>(list, new QueryAttribute("{ Customer: { $in: [?0] } }")), Does.Contain("For all its items"));
        Assert.That(Refusal<long>(list, new QueryAttribute("{}"), new UpdateAttribute("{ $push: { Tags: ?0 } }")), Does.Contain("$each"));
    }

    [Test]
    public void Attributes_that_cannot_be_honoured_are_refused()
    {
        var all = new QueryAttribute("{}");

        Assert.That(Refusal<List<Order>>(new { unused = 1 }, all), Does.Contain("unused"));
        Assert.That(
            Refusal<List<Order>>(new { show = 1 }, new QueryAttribute("{}") { Fields = "{ Number: ?0 }" }), Does.Contain(OnlyAValue));
        Assert.That(Refusal<List<Order>>(null, new QueryAttribute("{}") { Sort = "{ Number: 2 }" }), Does.Contain("1 or -1"));
        Assert.That(Refusal<long>(null, new QueryAttribute("{}") { Count = true, Delete = true }), Does.Contain("only one of"));
        Assert.That(Refusal<List<Order>>(null, all, new AggregationAttribute(Grouped)), Does.Contain("cannot be combined"));
        Assert.That(Refusal<List<Order>>(null, new AggregationAttribute("{ $out: 'x' }")), Does.Contain("Return void"));
        Assert.That(
            Refusal<Task>(new { sort = Sort.Unsorted }, new AggregationAttribute("{ $out: 'x' }")), Does.Contain("no rows to sort"));
        Assert.That(Refusal<List<Misspelt>>(null, new AggregationAttribute(Grouped)), Does.Contain("nothing for").And.Contain("Summ"));
    }

    [Test]
    public void Wrong_options_are_all_listed()
    {
        var options = new QueryOptionsAttribute { Collation = "{ strength: 2 }", Hint = "{", ReadPreference = "far", BatchSize = -1 };

        Assert.That(
            Refusal<long>(null, new QueryAttribute("{}"), new UpdateAttribute("{ $inc: { Number: 1 } }"), options),
            Does.Contain("Collation cannot").And.Contain("Hint cannot").And.Contain("ReadPreference cannot")
                .And.Contain("BatchSize is negative").And.Contain("An update has no BatchSize"));
    }

    private string Refusal<T>(object arguments, params Attribute[] attributes) => Assert.Throws<RepositoryDefinitionException>(
        () => EmittedMethod.Register<Order>(Database, null, attributes, typeof(T), arguments, "Run")).Message;
}
