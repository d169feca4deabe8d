using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.AtTheLimits;

public class DepthTests : LimitTest
{
    private static readonly string[] Members = ["next", "value", "anything"];

    [Test]
    public void An_entity_of_100_levels_is_stored_and_one_of_101_is_refused(
        [Values("objects", "BsonValue", "both", "object")] string madeOf, [Values] bool hasListener)
    {
        var nodes = hasListener ? Edited(_ => { }) : Nodes;
        var deepest = Make(100);

        nodes.SaveAll([nodes.Save(nodes.Insert(deepest)), new() { Id = 2 }]);

        Assert.That(Bytes(nodes.FindById(1)), Is.EqualTo(Bytes(deepest)));
        Assert.That(deepest.Version, Is.EqualTo(3));
        Refused<MappingException>(() => nodes.Insert(Make(101)), "more than 100 levels", "[Transient]");

        Node Make(int levels) => madeOf switch
        {
            "objects" => new() { Id = 1, Next = Link.Chain(levels - 1) },
            "BsonValue" => new() { Id = 1, Value = Nested.Document(levels - 1) },
            "both" => new() { Id = 1, Next = Link.Chain(50, Nested.Document(levels - 51)) },
            _ => new() { Id = 1, Anything = Enumerable.Range(1, levels - 1).Aggregate((object)1, (inner, _) => new[] { inner }) },
        };
    }

    [Test]
    public void Whatever_holds_itself_stops_its_whole_batch_and_changes_no_entity()
    {
        var (list, dictionary) = (new List<object>(), new Dictionary<string, object>());
        list.Add(list);
        dictionary["self"] = dictionary;
        Node[] circles =
        [
            new() { Next = Link.Circle() }, new() { Value = Nested.Circle("a") },
            new() { Anything = list }, new() { Anything = dictionary },
        ];
        var sound = new Node { Id = 1 };

        foreach (var circle in circles)
        {
            var error = Refused<MappingException>(() => Nodes.InsertAll([sound, circle]), "more than 100 levels", "in a circle");
            Assert.That(error.Batch.FailedIndexes, Is.EqualTo([0, 1]));
            Assert.That((sound.Version, circle.Version), Is.EqualTo((0, 0)));
        }

        Refused<MappingException>(() => Edited(document => document["self"] = document).Insert(sound), "100 levels", "in a circle");
    }

    [TestCaseSource(nameof(Members))]
    public void A_stored_document_of_150_levels_is_read(string member)
    {
        var bytes = Nested.Bytes(member, 150);
        Database.GetCollection<RawBsonDocument>("node").InsertOne(new RawBsonDocument(bytes));

        Assert.That(Levels(Nodes.FindById(1)), Is.EqualTo(150));
        Assert.That(Levels(Edited(_ => { }).FindById(1)), Is.EqualTo(150));
    }

    // No server stores these, so they go straight to the reader that replies go to.
    [TestCaseSource(nameof(Members))]
    public void A_document_of_200_levels_is_read_and_a_deeper_one_is_refused(string member)
    {
        Assert.That(Levels(Read(200)), Is.EqualTo(200));
        Refused<MappingException>(() => Read(201), "more than 200 levels", "Flatten");
        Refused<MappingException>(() => Read(200_000), "more than 200 levels", "_id 1");

        Node Read(int levels)
        {
            using var reader = new BsonBinaryReader(new MemoryStream(Nested.Bytes(member, levels)));
            return Template.GetSerializer<Node>().Deserialize(BsonDeserializationContext.CreateRoot(reader));
        }
    }

    [Test]
    public void A_probe_as_deep_as_an_entity_matches_and_a_deeper_or_cyclic_one_is_refused()
    {
        Nodes.Insert(new() { Id = 1, Next = Link.Chain(99) });

        Assert.That(Nodes.Count(Example.Of(new Node { Next = Link.Chain(99) })), Is.EqualTo(1));
        Refused<ArgumentException>(() => Nodes.Count(Example.Of(new Node { Next = Link.Chain(100) })), "more than 100 levels", "Ignoring");
        Refused<ArgumentException>(() => Nodes.Count(Example.Of(new Node { Next = Link.Circle() })), "more than 100 levels", "Ignoring");
        Refused<MappingException>(() => Nodes.Count(Example.Of(new Node { Value = Nested.Circle("a") })), "100 levels", "in a circle");
    }

    [Test]
    public void A_filter_or_update_of_90_levels_is_sent_and_one_of_91_is_refused([Values] bool asJson)
    {
        Nodes.Insert(new() { Id = 1 });

        Assert.That(Nodes.UpdateById(1, Update(90)).Value, Is.EqualTo(Nested.Document(88)));
        Assert.That(Template.Count(Filter(90)), Is.Zero);
        Refused<ArgumentException>(() => Nodes.UpdateById(1, Update(91)), "update is nested more than 90 levels", "Flatten");
        Refused<ArgumentException>(() => Template.Count(Filter(91)), "filter is nested more than 90 levels", "Flatten");

        FilterDefinition<Node> Filter(int levels) => asJson ? Json(Nested.Document(levels)) : Nested.Document(levels);

        UpdateDefinition<Node> Update(int levels)
        {
            var update = new BsonDocument("$set", new BsonDocument("value", Nested.Document(levels - 2)));
            return asJson ? Json(update) : update;
        }

        static string Json(BsonDocument document) => document.ToJson();
    }

    [Test]
    public void Brackets_in_the_text_of_a_JSON_filter_are_no_levels()
    {
        var text = "'\"" + new string('[', 200);
        Nodes.Insert(new() { Id = 1, Text = text });

        Assert.That(Template.Count((FilterDefinition<Node>)new BsonDocument("text", text).ToJson()), Is.EqualTo(1));
    }

    [Test]
    public void No_argument_that_holds_itself_or_is_very_deep_overflows_the_stack()
    {
        var (list, changes) = (new List<object>(), new Dictionary<string, object>());
        list.Add(list);
        changes["Next"] = changes;
        var json = string.Concat(Enumerable.Repeat("{ a: ", 200_000));
        var stage = PipelineDefinition<Node, Node>.Create(new BsonDocument("$match", Nested.Circle("$and")));
        Action[] commands =
        [
            () => Template.Count((FilterDefinition<Node>)Nested.Circle("$and")),
            () => Template.Count((FilterDefinition<Node>)json),
            () => Nodes.UpdateById(1, new BsonDocument("$set", Nested.Circle("a"))),
            () => Nodes.UpdateById(1, json),
            () => Template.Aggregate(stage),
            () => Nodes.Among(list),
            () => Nodes.Holding(Nested.Circle("a")),
        ];
        Action[] values =
        [
            () => Nodes.FindByValue(Nested.Circle("a")),
            () => Nodes.FindByAnything(list),
            () => Nodes.Patch(1, new { Next = Link.Circle() }),
            () => Nodes.Patch(1, new { Value = Nested.Circle("a") }),
            () => Nodes.UpdateById(1, Builders<Node>.Update.Set(node => node.Next, Link.Circle())),
        ];

        Array.ForEach(commands, call => Refused<ArgumentException>(call, "more than 90 levels", "holds itself"));
        Array.ForEach(values, call => Refused<MappingException>(call, "more than 100 levels", "in a circle"));
        Refused<ArgumentException>(() => Nodes.Patch(1, changes), "more than 100 levels", "cycle");
    }

    [Test]
    public void A_lambda_of_500_levels_runs_on_a_small_stack_and_a_deeper_one_is_refused([Values] bool asLinq)
    {
        Nodes.Insert(new() { Id = 1 });

        // The lambda takes a level, and the last comparison two more than its ||. LINQ wraps the lambda in a call and a quote.
        var (most, found) = (asLinq ? 495 : 497, 0L);
        var thread = new Thread(() => found = Count(most), maxStackSize: 1 << 20);
        thread.Start();
        thread.Join();

        Assert.That(found, Is.EqualTo(1));
        Refused<ArgumentException>(() => Count(most + 1), "more than 500 levels", "Contains");
        Refused<ArgumentException>(() => Count(50_000), "more than 500 levels", "Contains");

        long Count(int alternatives)
        {
            var node = Expression.Parameter(typeof(Node));
            var id = Expression.Property(node, nameof(Node.Id));
            var tests = Enumerable.Range(0, alternatives).Select(value => Expression.Equal(id, Expression.Constant(value)));
            var predicate = Expression.Lambda<Func<Node, bool>>(tests.Aggregate(Expression.OrElse), node);
            return asLinq ? Nodes.AsQueryable().LongCount(predicate) : Nodes.Count(predicate);
        }
    }

    [Test]
    public void JSON_of_more_than_100_levels_in_an_attribute_is_refused_at_registration()
    {
        Register(Nested.Document(100).ToJson());

        Refused<RepositoryDefinitionException>(() => Register($"{{ a: {Nested.Document(100)} }}"), "more than 100 levels", "Flatten");
        Refused<RepositoryDefinitionException>(() => Register("{ a: " + new string('[', 200_000)), "more than 100 levels", "Flatten");

        void Register(string json) => _ = new MongoRepositoryFactory(Database, mongo => mongo.AddRepository<INodes>()
            .Map<Node>(map => map.Annotate(node => node.Text, new IndexedAttribute { PartialFilter = json })));
    }

    private static int Levels(object value) => value switch
    {
        Node node => 1 + Levels(node.Next ?? node.Value ?? node.Anything),
        Link link => 1 + Levels(link.Next),
        BsonDocument document => 1 + Levels(document.Values.FirstOrDefault()),
        Dictionary<string, object> entries => 1 + Levels(entries.Values.FirstOrDefault()),
        _ => 0,
    };

    private byte[] Bytes(Node node) => node.ToBson(Template.GetSerializer<Node>());
}
