using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Crud;

/// <summary>An entity that was read leads back to its document, whatever its id looks like there.</summary>
public class LoadedIdTests(Way way) : BothWaysTest(way)
{
    public enum Suit { None, Hearts }

    [Test]
    public async Task An_entity_that_was_read_with_an_unset_id_is_saved_in_place()
    {
        await IsSavedInPlace<int>("0");
        await IsSavedInPlace<long>("0.0");
        await IsSavedInPlace<decimal>("0");
        await IsSavedInPlace<string>("''");
        await IsSavedInPlace<Suit>("0");
        await IsSavedInPlace<Guid>($"UUID('{Guid.Empty}')");
        await IsSavedInPlace<Guid?>($"UUID('{Guid.Empty}')");
        await IsSavedInPlace<ObjectId>($"ObjectId('{ObjectId.Empty}')");
        await IsSavedInPlace<Cell>("{ y: 0, x: 0 }");
    }

    [Test]
    public async Task A_new_entity_is_still_new_after_one_with_an_unset_id_was_read()
    {
        Store("card", "{ _id: 0, points: 1 }");
        Store("score", $"{{ _id: UUID('{Guid.Empty}'), points: 1 }}");
        var (cards, scores) = (Repository<Card<int>, int>(), Repository<Score<Guid>, Guid>());
        await Task.WhenAll(FindAll(cards), FindAll(scores));

        Assert.ThrowsAsync<DuplicateKeyException>(() => Save(cards, new Card<int>(0, 2)));
        Assert.That((await Save(scores, new Score<Guid>(default, 2))).Id, Is.Not.EqualTo(Guid.Empty));

        AssertStored("card", "{ _id: 0, points: 1 }");
    }

    [Test]
    public async Task An_embedded_object_with_an_unset_id_is_new()
    {
        Store("hand", $"{{ _id: 1, top: {{ _id: UUID('{Guid.Empty}') }} }}");
        var factory = Factory();
        var cards = factory.Create<IMongoRepository<Card<Guid>, Guid>>();

        var hand = await factory.Template.FindByIdAsync<Hand>(1);

        Assert.That((await Save(cards, hand.Top)).Id, Is.Not.EqualTo(Guid.Empty));
    }

    [Test]
    public async Task A_listeners_copy_stands_for_the_entity_that_was_read()
    {
        Store("card", "{ _id: 0, points: 1 }");
        Services.AddSingleton<IEntityListener<Card<int>>, Doubler>();
        var cards = Repository<Card<int>, int>();

        await Save(cards, await Find(cards, 0));

        AssertStored("card", "{ _id: 0, points: 2 }");
    }

    [TestCase("1")]
    [TestCase("NumberLong(1)")]
    [TestCase("'hEARTS'")]
    [TestCase("'1'")]
    public Task Enums(string id) => EveryWriteFinds<Suit>(id);

    [TestCase("{ number: 1, row: 'A' }")]
    [TestCase("{ row: 'A' }")]
    [TestCase("{ row: null, number: 1 }")]
    [TestCase("{ row: 'A', number: NumberLong(1), hall: 2 }")]
    public Task Composite_keys(string id) => EveryWriteFinds<Seat>(id);

    [Test]
    public Task Structs() => EveryWriteFinds<Cell>("{ y: 1, x: 2 }");

    [Test]
    public Task Fractions() => EveryWriteFinds<decimal>("0.1");

    [Test]
    public Task Dates() => EveryWriteFinds<DateTimeOffset>("'2031-05-02T10:00:00+02:00'");

    [Test]
    public Task Durations() => EveryWriteFinds<TimeSpan>("'01:30:00'");

    [Test]
    public Task Converted_ids() =>
        EveryWriteFinds<Sku>("'ab'", mongo => mongo.AddConverter<Sku, string>(sku => sku.Text, text => new(text.ToUpperInvariant())));

    [Test]
    public async Task Text_that_a_constructor_changes()
    {
        Store("member", "{ _id: 'Ada@Example.org' }");
        var members = Repository<Member, string>();

        await Save(members, (await FindAll(members))[0] with { Points = 2 });

        AssertStored("member", "{ _id: 'Ada@Example.org', points: 2 }");
    }

    [Test]
    public async Task Of_two_documents_with_one_id_each_entity_writes_its_own()
    {
        Store("card", "{ _id: 1, points: 1 }", "{ _id: 'Hearts', points: 2 }");
        var cards = Repository<Card<Suit>, Suit>();
        var both = (await FindAll(cards)).ToList();
        both.ForEach(card => card.Points *= 10);

        await SaveAll(cards, [.. both]);
        AssertStored("card", "{ _id: 1, points: 10 }", "{ _id: 'Hearts', points: 20 }");
        await DeleteAll(cards, both[0]);

        AssertStored("card", "{ _id: 'Hearts', points: 20 }");
    }

    [Test]
    public async Task A_stale_version_is_a_conflict_and_an_insert_is_a_duplicate()
    {
        Store("score", "{ _id: 1, points: 1, version: 1 }");
        var scores = Repository<Score<Suit>, Suit>();
        var stale = (await FindAll(scores))[0];
        await Save(scores, stale);

        Assert.ThrowsAsync<OptimisticLockingException>(() => Save(scores, stale));
        Assert.ThrowsAsync<OptimisticLockingException>(() => Delete(scores, stale));
        Assert.ThrowsAsync<DuplicateKeyException>(() => Insert(scores, stale));

        AssertStored("score", "{ _id: 1, points: 1, version: 2 }");
    }

    [Test]
    public async Task An_id_in_its_written_form_or_in_another_whole_type_costs_no_read()
    {
        Store("card", "{ _id: { row: 'A', number: 1 } }", "{ _id: { row: 'A', number: 2.0 } }");
        var cards = Repository<Card<Seat>, Seat>();
        var both = await FindAll(cards);
        Commands.Clear();

        await SaveAll(cards, [.. both]);
        await DeleteAll(cards, [.. both]);

        Assert.That(Commands.Names, Is.EqualTo(["update", "delete"]));
        Assert.That(Stored("card"), Is.Empty);
    }

    private async Task IsSavedInPlace<TId>(string id)
    {
        Store("card", $"{{ _id: {id}, points: 1 }}");
        Store("score", $"{{ _id: {id}, points: 1 }}");
        var (cards, scores) = (Repository<Card<TId>, TId>(), Repository<Score<TId>, TId>());
        var (card, score) = ((await FindAll(cards))[0], (await FindAll(scores))[0]);
        card.Points = 2;

        await SaveAll(cards, await Save(cards, card));
        score = await Save(scores, await Save(scores, score));

        Assert.That((Stored("card").Single()["points"].AsInt32, Stored("score").Single()["version"].AsInt32), Is.EqualTo((2, 2)), id);
        await Delete(cards, card);
        await DeleteAll(scores, score);
        Assert.That(Stored("card").Concat(Stored("score")), Is.Empty, id);
    }

    private async Task EveryWriteFinds<TId>(string id, Action<MongoRepositoriesBuilder> configure = null)
    {
        await EveryWriteFinds<Card<TId>, TId>("card", id, configure, card => card.Id, card => card with { Points = card.Points + 1 });
        await EveryWriteFinds<Score<TId>, TId>("score", id, configure, score => score.Id, old => old with { Points = old.Points + 1 });
    }

    private async Task EveryWriteFinds<T, TId>(
        string collection, string id, Action<MongoRepositoriesBuilder> configure, Func<T, TId> idOf, Func<T, T> raised)
        where T : class
    {
        var (factory, json) = (Factory(configure), $"{{ _id: {id}, points: 1 }}");
        var repository = Twin(factory.Create<IMongoRepository<T, TId>>());
        var raise = Builders<T>.Update.Inc("points", 1);
        Func<T, Task>[] deletes =
        [
            one => repository.DeleteAsync(one), one => repository.DeleteAllAsync([raised(one)]),
            one => repository.DeleteByIdAsync(idOf(one)), one => repository.DeleteAllByIdAsync([idOf(one)]),
        ];
        foreach (var delete in deletes)
        {
            Store(collection, json);
            await delete((await repository.FindAllAsync())[0]);
            Assert.That(Stored(collection), Is.Empty);
        }

        Store(collection, json);
        var saved = await repository.SaveAsync(raised((await repository.FindAllAsync())[0]));
        await repository.SaveAllAsync([raised(saved)]);
        await repository.UpdateByIdAsync(idOf(saved), raise);
        await factory.Template.UpsertAsync(Builders<T>.Filter.Eq("Id", idOf(saved)), raise);

        var stored = Stored(collection).Single();
        Assert.That((stored["_id"], stored["points"].AsInt32), Is.EqualTo((BsonDocument.Parse(json)["_id"], 5)));
    }

    public record Card<TId>(TId Id, int Points)
    {
        public int Points { get; set; } = Points;
    }

    public record Score<TId>(TId Id, int Points, [property: Version] int Version = 0);

    public record Member(string Id, int Points)
    {
        public string Id { get; } = Id.ToLowerInvariant();
    }

    public record Hand(int Id, Card<Guid> Top);

    public record Seat(string Row, int Number);

    public record struct Cell(int X, int Y);

    public record struct Sku(string Text);

    private sealed class Doubler : IEntityListener<Card<int>>
    {
        public ValueTask<Card<int>> AfterConvertAsync(Card<int> entity, CancellationToken cancellationToken) =>
            new(entity with { Points = entity.Points * 2 });
    }
}
