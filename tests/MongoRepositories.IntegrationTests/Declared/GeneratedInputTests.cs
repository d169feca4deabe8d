using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Declared;

/// <summary>Seeded property tests: arguments never shape a command, and no JSON breaks the parser.</summary>
public class GeneratedInputTests : DatabaseTest
{
    private const string Harmless = "harmless";

    private static readonly string[] Pieces =
    [
        "'", "\"", "\\", "{", "}", "[", "]", ",", ":", "$", "$$", "$who", "$ne", "$gt", "?0", "?1", "?#", "?", "/", ".", ".*", "|",
        "(", ")", "^", "\\E", "\\Q", "\\u", "\0", "\n", " ", "#", "-", "é", "a", "0", "1e999", "null", "', $where: '1", "{ $ne: null }",
        "$oid", "$date", "$[", "$id", "Lines", "Seller", "ISODate(", "NumberInt(", "99999999999999999999",
    ];

    /// <summary>An update starts with U, and a stage with S. Every placeholder stands for the same argument.</summary>
    private static readonly string[] Values =
    [
        "{ Extra: ?0 }", "{ $or: [{ Extra: { $ne: ?0 } }, { Extra: { $not: { $eq: ?0 } } }] }", "{ Extra: { $in: [?0, 1], $all: [?0] } }",
        "{ Extra: { $elemMatch: { k: ?0 } } }", "{ $expr: { $eq: ['$Extra', ?0] } }",
        "U{ $pull: { Extra: { $or: [{ k: ?0 }] } } }", "U{ $pull: { Extra: ?0 } }", "U{ $push: { Extra: ?0 } }",
        "U[{ $set: { Extra: ?0 } }]", "S{ $group: { _id: ?0, regex: { $max: ?0 } } }",
        "S{ $project: { x: { $cond: [true, [?0], { y: ?0 }] } } }",
        "S{ $facet: { x: [{ $match: { Extra: ?0 } }] } }", "S{ $limit: ?0 }",
    ];

    private static readonly string[] Texts =
    [
        "{ Customer: 'a?0', Tags: { $in: ['?0'] } }", "U{ $set: { Customer: ?0, 'Address.City': '?0 ?0' } }", "S{ $project: { x: '?0!' } }",
    ];

    private static readonly string[] Patterns =
        [@"{ Customer: /^?0\z/ }", @"{ Customer: /^\Q?0\E\z/x }", @"{ Customer: { $regex: '^?0\z' } }"];

    private static readonly string[] MoreSeeds =
    [
        "{ Id: ObjectId('000000000000000000000001'), Placed: { $gt: ISODate('2020-01-01') }, 'Seller.$id': ?0, n: { $numberLong: '1' } }",
        "{ Seller: { $ref: 'seller', $id: ?value }, Day: 'Monday', 'Lines.0.Sku': '\\u0041', Placed: { $date: 15 }, e: 1.5e3 }",
        "U{ $push: { Lines: { $each: [{ Sku: ?0 }], $sort: { Sku: 1 } } }, $set: { 'Lines.$.Quantity': -1 }, $rename: { a: 'Tags' } }",
        "S{ $replaceWith: { $mergeObjects: ['$$ROOT', { n: { $map: { input: '$Lines', as: 'l', in: ['$$l.Sku', ?0] } } }] } }",
        "S{ $lookup: { from: 'x', let: { v: '$Id' }, pipeline: [{ $match: { k: ?0 } }, { $count: 'n' }], as: 'y' } }",
    ];

    [Test]
    public void No_text_changes_a_command_but_for_its_own_place()
    {
        var random = new Random(12);
        foreach (var json in Values.SkipLast(1).Concat(Texts))
        {
            var call = Register(json, new { value = "" });
            var expected = Sent(call, Harmless);
            foreach (var text in Enumerable.Range(0, 12).Select(_ => Text(random)))
            {
                Assert.That(Sent(call, text), Is.EqualTo(Replaced(expected, text)), json);
            }
        }
    }

    [Test]
    public void Text_in_a_pattern_matches_itself_and_nothing_else()
    {
        var random = new Random(13);

        // Not every server can compare a pattern with text that holds a NUL.
        List<string> texts = [.. Enumerable.Range(0, 40).Select(_ => Text(random)).Where(text => !text.Contains('\0')).Distinct()];
        Database.GetCollection<BsonDocument>("order").InsertMany(texts.Select(text => new BsonDocument("who", text)));
        foreach (var call in Patterns.Select(json => Register(json, new { value = "" })))
        {
            texts.ForEach(text => Assert.That(
                ((List<BsonDocument>)call([text])).Select(order => order["who"].AsString), Is.EqualTo([text])));
        }
    }

    [Test]
    public void An_argument_that_holds_operators_is_refused_or_sent_where_the_server_takes_it_literally()
    {
        var random = new Random(14);
        foreach (var json in Values)
        {
            var call = Register(json, new { value = new object() });
            foreach (var round in Enumerable.Range(0, 9))
            {
                var key = random.GetItems(["$ne", "$gt", "$regex", "$each", "$add", "$where", "$function"], 1)[0];
                object value = (round % 3) switch
                {
                    0 => new BsonDocument(key, Harmless),
                    1 => new Dictionary<string, object> { [key] = Harmless },
                    _ => new BsonRegularExpression(Harmless),
                };
                BsonValue stored = value as BsonValue ?? new BsonDocument(key, Harmless);

                // A pattern has no meaning of its own to $push or $limit.
                var isInert = stored.IsBsonRegularExpression && (json.Contains("$push") || json.Contains("$limit"));
                if (!isInert && Sent(call, value) is { } sent)
                {
                    Assert.That(
                        Holders(sent, stored, ""), Is.Not.Empty.And.All.AnyOf("$eq", "$ne", "$literal", "$each"), $"{json}: {sent}");
                }
            }
        }
    }

    [Test]
    public void Mutated_JSON_registers_or_is_a_definition_error()
    {
        var random = new Random(15);
        string[] seeds = [.. Values, .. Texts, .. Patterns, .. MoreSeeds, .. MoreSeeds];
        var (rounds, refused) = (500, 0);
        for (var round = 0; round < rounds; round++)
        {
            var json = seeds[round % seeds.Length];
            for (var edits = random.Next(1, 3); edits > 0; edits--)
            {
                var at = random.Next(1, json.Length + 1);
                json = json.Remove(at, Math.Min(random.Next(4), json.Length - at)).Insert(at, random.Next(3) == 0 ? "" : Piece(random));
            }

            var error = Failure(json);
            Assert.That(error, Is.Null.Or.TypeOf<RepositoryDefinitionException>(), json);
            refused += error is null ? 0 : 1;
        }

        Assert.That(refused, Is.InRange(rounds / 20, rounds - (rounds / 20)));
        Assert.That(seeds.Select(Failure), Is.All.Null);
        Assert.That(Failure("{ a: " + new string('[', 50_000)), Is.TypeOf<RepositoryDefinitionException>());
        Assert.That(Failure($"{{ a: ?0, b: /{new string('a', 50_000)}/ }}"), Is.TypeOf<RepositoryDefinitionException>());
    }

    private static string Piece(Random random) => Pieces[random.Next(Pieces.Length)];

    private static string Text(Random random) => string.Concat(random.GetItems(Pieces, random.Next(1, 5)));

    private static BsonValue Replaced(BsonValue value, string text) => value switch
    {
        BsonDocument fields => new BsonDocument(fields.Select(field => new BsonElement(field.Name, Replaced(field.Value, text)))),
        BsonArray items => new BsonArray(items.Select(item => Replaced(item, text))),
        BsonString one => one.Value.Replace(Harmless, text, StringComparison.Ordinal),
        _ => value,
    };

    /// <summary>The nearest key above each place where the argument stands.</summary>
    private static IEnumerable<string> Holders(BsonValue value, BsonValue argument, string key) => value switch
    {
        _ when value.Equals(argument) => [key],
        BsonDocument fields => fields.SelectMany(field => Holders(field.Value, argument, field.Name)),
        BsonArray items => items.SelectMany(item => Holders(item, argument, key)),
        _ => [],
    };

    private Exception Failure(string json)
    {
        try
        {
            Register(json, new { value = new object() });
            return null;
        }
        catch (Exception error) when (error is not AssertionException)
        {
            return error;
        }
    }

    private Func<object[], object> Register(string json, object arguments) => EmittedMethod.Register<Order>(
        Database,
        null,
        json[0] switch
        {
            'U' => [new QueryAttribute("{}"), new UpdateAttribute(json[1..])],
            'S' => [new AggregationAttribute(json[1..])],
            _ => [new QueryAttribute(json)],
        },
        json[0] == 'U' ? typeof(long) : typeof(List<BsonDocument>),
        arguments,
        "Run");

    /// <summary>What the command asks for; null if the argument was refused before anything was sent.</summary>
    private BsonValue Sent(Func<object[], object> call, object argument)
    {
        Commands.Clear();
        try
        {
            call([argument]);
        }
        catch (ArgumentException) when (Commands.All.Count == 0)
        {
            return null;
        }
        catch (DataAccessException) when (argument is not string)
        {
            // The server may refuse a value, such as a pattern for $ne. What it was sent is checked all the same.
        }

        return Commands.All.Single().Single(part => part.Name is "filter" or "pipeline" or "updates").Value;
    }
}
