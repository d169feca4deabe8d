using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.ChangeStreams;

public class ConditionTests : WatchTest
{
    public record Author(string Id, string Name);

    public record Post(string Id, string Title, List<string> Tags, GeoPoint Place, [DocumentReference] Author Author);

    public interface IPosts : IMongoRepository<Post, string>
    {
        IAsyncEnumerable<EntityChange<Post>> WatchByTitleIgnoreCaseAndTagsContainingAndPlaceWithinAndAuthorId(
            string title, string tag, GeoCircle area, string author, ChangePosition after);

        IAsyncEnumerable<EntityChange<Post>> WatchByIdStartingWith(string start, ChangePosition after);
    }

    public interface IWrong : IRepository<Post, string>
    {
        IAsyncEnumerable<EntityChange<Post>> WatchByAuthorName(string name);

        IAsyncEnumerable<EntityChange<Post>> WatchByPlaceNear(GeoPoint place);

        IAsyncEnumerable<EntityChange<Post>> WatchAll(TextCriteria text);

        [QueryOptions(Hint = "title_1")]
        IAsyncEnumerable<EntityChange<Post>> WatchByTitle(string title);

        [Query("{ $where: 'true' }")]
        IAsyncEnumerable<EntityChange<Post>> Scripted();
    }

    public interface IReleased : IRepository<Ticket, int>
    {
        [Update("{ $set: { State: 'watched' } }")]
        long WatchById(int id);

        [Query("{ State: 'watched' }")]
        IAsyncEnumerable<Ticket> WatchAll();
    }

    public sealed class Marking : IEntityListener<Ticket>
    {
        public ValueTask<Ticket> AfterConvertAsync(Ticket entity, CancellationToken cancellationToken) =>
            new(entity with { Text = "seen" });
    }

    [Test]
    public async Task Listeners_run_as_in_a_find()
    {
        await using var services = new ServiceCollection().AddSingleton<IEntityListener<Ticket>, Marking>().BuildServiceProvider();
        var start = await NowAsync();
        Tickets.Insert(new(1));

        var changes = await TakeAsync(new MongoRepositoryFactory(Database, null, services).Template.WatchAsync<Ticket>("{}", start), 1);

        Assert.That(changes[0].Entity.Text, Is.EqualTo("seen"));
    }

    [Test]
    public async Task Without_a_condition_every_change_comes_in_order([Values] bool images)
    {
        var isExact = TurnImagesOn("ticket", images);
        Tickets.Insert(new(9));
        var start = await NowAsync();
        Tickets.Insert(new(1));
        Set("ticket", 1, "{ rank: 1 }");
        Tickets.Save(new(1, Rank: 2));
        Tickets.DeleteById(9);

        var changes = await ExpectAsync(Tickets.WatchAll(start), "Inserted 1", "Updated 1", "Updated 1", "Deleted 9");

        Assert.That(changes.Select(change => change.Entity?.Rank), Is.EqualTo(new int?[] { 0, isExact ? 1 : 2, 2, null }));
        Assert.That(changes.Select(change => change.Id), Is.All.TypeOf<int>());
    }

    [Test]
    public async Task A_delete_comes_only_where_it_is_known_to_match([Values] bool images)
    {
        var hasImages = TurnImagesOn("ticket", images);
        Tickets.InsertAll([new(1), new(2, "closed")]);
        var start = await NowAsync();
        Tickets.DeleteAll();
        Tickets.Insert(new(3));

        string[] open = hasImages ? ["Deleted 1", "Inserted 3"] : ["Inserted 3"];
        await ExpectAsync(Tickets.WatchByState("open", start), open);
        await ExpectAsync(Tickets.WatchByStateNot("closed", start), open);
        await ExpectAsync(Tickets.WatchByIdIn([2, 3], start), "Deleted 2", "Inserted 3");
    }

    [Test]
    public async Task An_update_comes_if_the_document_matches_after_it([Values] bool images)
    {
        var hasImages = TurnImagesOn("ticket", images);
        Tickets.InsertAll([new(1), new(2, "closed"), new(3)]);
        var start = await NowAsync();
        Set("ticket", 1, "{ state: 'closed' }");
        Set("ticket", 2, "{ state: 'open' }");
        Set("ticket", 3, "{ rank: 1 }");
        Tickets.DeleteById(3);
        Tickets.Insert(new(4));

        await ExpectAsync(
            Tickets.WatchByState("open", start),
            hasImages ? ["Updated 2", "Updated 3", "Deleted 3", "Inserted 4"] : ["Updated 2", "Inserted 4"]);
    }

    [Test]
    public async Task An_update_from_before_the_images_is_looked_up()
    {
        Tickets.InsertAll([new(1), new(2, "closed")]);
        var start = await NowAsync();
        Set("ticket", 2, "{ rank: 1 }");
        Set("ticket", 1, "{ rank: 1 }");
        TurnImagesOn("ticket");
        Tickets.Insert(new(3));

        await ExpectAsync(Tickets.WatchByState("open", start), "Updated 1", "Inserted 3");
    }

    [Test]
    public async Task Images_are_used_again_after_an_update_that_had_none()
    {
        Tickets.InsertAll([new(1), new(2, "closed"), new(3), new(4, "closed")]);
        var start = await NowAsync();
        Set("ticket", 1, "{ rank: 1 }");
        Set("ticket", 2, "{ rank: 1 }");
        var hasImages = TurnImagesOn("ticket");
        Set("ticket", 4, "{ rank: 1 }");
        Set("ticket", 3, "{ rank: 1 }");
        Set("ticket", 3, "{ state: 'closed' }");
        Tickets.Insert(new(5));

        await ExpectAsync(
            Tickets.WatchByState("open", start), hasImages ? ["Updated 1", "Updated 3", "Inserted 5"] : ["Updated 1", "Inserted 5"]);
    }

    [Test]
    public async Task Subtypes_expressions_and_lambdas_apply([Values] bool images)
    {
        var hasImages = TurnImagesOn("ticket", images);
        var start = await NowAsync();
        Tickets.InsertAll([new(1), new(2, Rank: 5)]);
        Tickets.DeleteAll();
        Tickets.InsertAll([new Incident(3), new Incident(4) { Rank = 9 }]);

        await ExpectAsync(Tickets.WatchIncidentsByState("open", start), "Inserted 3");
        await ExpectAsync(Factory.Template.WatchAsync((Incident _) => true, start), "Inserted 3");
        string[] ranked = hasImages ? ["Inserted 2", "Deleted 2", "Inserted 4"] : ["Inserted 2", "Inserted 4"];
        await ExpectAsync(Tickets.Above(4, start), ranked);
        await ExpectAsync(Factory.Template.WatchAsync((Ticket ticket) => ticket.Rank > ticket.Id, start), ranked);
        await ExpectAsync(Factory.Template.WatchAsync<Ticket>("{ $expr: { $gt: ['$$ROOT.rank', 4] } }", start), ranked);
        await ExpectAsync(Factory.Template.WatchAsync<Ticket>("{ $jsonSchema: { properties: { rank: { minimum: 4 } } } }", start), ranked);
        Assert.That(Factory.Template.Watch((Ticket ticket) => ticket.Rank == 9, start).First().Entity, Is.TypeOf<Incident>());
    }

    [Test]
    public async Task Keywords_apply_and_entities_load_with_their_references()
    {
        var (posts, author) = (Factory.Create<IPosts>(), Factory.Template.Insert(new Author(null, "Lee")));
        var start = Factory.Template.GetChangePosition<Post>();
        var post = new Post(null, "Hello", ["a", "b"], new(10, 50), author);
        posts.InsertAll([post with { Title = "Bye" }, post with { Tags = [] }]);
        posts.InsertAll([post with { Place = new(0, 0) }, post with { Author = null }]);
        var id = posts.Insert(post).Id;
        posts.DeleteAll();

        var area = new GeoCircle(new(10, 50), Distance.FromKilometers(1));
        var changes = await ExpectAsync(
            posts.WatchByTitleIgnoreCaseAndTagsContainingAndPlaceWithinAndAuthorId("HELLO", "b", area, author.Id, start), $"Inserted {id}");

        Assert.That((changes[0].Id, changes[0].Entity.Author), Is.EqualTo(((object)id, author)));
        await ExpectAsync(posts.WatchByIdStartingWith(id, start), $"Inserted {id}", $"Deleted {id}");
    }

    [Test]
    public async Task A_collections_collation_applies_as_in_a_find()
    {
        Database.CreateCollection("ticket", new() { Collation = new("en", strength: CollationStrength.Secondary) });
        var start = await NowAsync();
        Tickets.InsertAll([new(1, "OPEN"), new(2)]);

        await ExpectAsync(Tickets.WatchByState("open", start), "Inserted 1", "Inserted 2");
    }

    [Test]
    public async Task Raw_documents_have_raw_ids()
    {
        var raw = Factory.Template.InCollection("raw");
        var start = await raw.GetChangePositionAsync<BsonDocument>();
        Store("raw", "{ _id: 1, a: 1 }", "{ _id: 2, a: 2 }");

        var changes = await ExpectAsync(raw.WatchAsync<BsonDocument>("{ a: 2 }", start), "Inserted 2");

        Assert.That(changes[0].Id, Is.TypeOf<BsonInt32>());
    }

    [Test]
    public async Task A_large_update_does_not_break_the_stream([Values] bool images)
    {
        const int Length = 9 << 20;
        TurnImagesOn("ticket", images);
        Tickets.Insert(new(1, Text: new('a', Length)));
        var start = await NowAsync();
        Tickets.UpdateById(1, Builders<Ticket>.Update.Set(ticket => ticket.Text, new string('b', Length)));
        Tickets.Insert(new(2));

        var changes = await ExpectAsync(Tickets.WatchByState("open", start), "Updated 1", "Inserted 2");

        Assert.That(changes[0].Entity.Text, Has.Length.EqualTo(Length).And.StartsWith("b"));
        await ExpectAsync(Tickets.WatchByState("open", changes[0].Position), "Inserted 2");
    }

    [Test]
    public void What_a_change_stream_cannot_do_is_refused()
    {
        var error = Assert.Throws<RepositoryDefinitionException>(() => Factory.Create<IWrong>());

        Assert.That(error.Message, Does.Contain("A watch cannot test Author.Name").And.Contain("cannot be combined with a watch")
            .And.Contain("'TextCriteria text' cannot be honoured").And.Contain("A watch has no").And.Contain("allows no Sort"));
        var search = Factory.Template.WatchAsync(Builders<Ticket>.Filter.Text("a"));
        Assert.That(() => TakeAsync(search, 1), Throws.TypeOf<NotSupportedException>().With.Message.Contains("$text"));
    }

    [Test]
    public async Task An_update_or_a_declared_find_named_Watch_keeps_its_meaning()
    {
        var released = Factory.Create<IReleased>();
        Tickets.Insert(new(1));

        Assert.That(released.WatchById(1), Is.EqualTo(1));
        Assert.That(await released.WatchAll().ToListAsync(), Is.EqualTo([new Ticket(1, "watched")]));
    }

    [Test]
    public void A_watch_can_be_inspected_and_needs_no_index()
    {
        var inspector = new RepositoryInspector(mongo => mongo.Map<Incident>(_ => { }).AddRepository<ITickets>());

        var description = inspector.Describe<ITickets>(tickets => tickets.WatchByState("open", null));

        Assert.That(description.ToString(), Does.Contain("fullDocument.state"));
        Assert.That(inspector.FindUnindexedMethods(), Is.Empty);
    }
}
