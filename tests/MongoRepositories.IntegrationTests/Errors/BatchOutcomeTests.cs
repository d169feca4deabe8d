using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Errors;

/// <summary>A caller repeats what a batch reports as failed, so that must never be something that was written.</summary>
public class BatchOutcomeTests : DatabaseTest
{
    private IMongoTemplate _plain, _template;
    private IMongoRepository<Wallet, int> _wallets;

    [SetUp]
    public void CreateTemplate()
    {
        _plain = new MongoRepositoryFactory(Database).Template;
        _plain.Insert(new Entry(1));
        var services = new ServiceCollection().AddSingleton<IEntityListener<Wallet>>(new Journalist(_plain)).BuildServiceProvider();
        var factory = new MongoRepositoryFactory(Database, null, services);
        (_template, _wallets) = (factory.Template, factory.Create<IMongoRepository<Wallet, int>>());
    }

    [Test]
    public void The_failed_write_of_a_listener_is_not_taken_for_the_batchs_own()
    {
        Action[] batches =
        [
            () => _template.SaveAll<Wallet>([new(1, 0), new(2, 0)]),
            () => _template.BulkWrite<Wallet>([new InsertOneModel<Wallet>(new(3, 0)), new InsertOneModel<Wallet>(new(4, 0))]),
        ];

        var outcomes = batches.Select(batch => Assert.Throws<DuplicateKeyException>(() => batch()).Batch).ToList();

        Assert.That(outcomes.Select(outcome => outcome.WrittenIndexes), Is.All.EqualTo(new[] { 0, 1 }));
        Assert.That(_wallets.Count(), Is.EqualTo(4));
    }

    [Test]
    public void A_delete_is_not_reported_as_failed_when_a_listener_fails_after_it()
    {
        var stored = _plain.InsertAll<Wallet>([new(1, 0), new(2, 0)]);
        Action[] batches =
        [
            () => _wallets.DeleteAll([stored[0]]),
            () => _template.BulkWrite<Wallet>([new DeleteOneModel<Wallet>("{ _id: 2 }")]),
        ];

        var outcomes = batches.Select(batch => Assert.Throws<DuplicateKeyException>(() => batch()).Batch).ToList();

        Assert.That(outcomes.Select(outcome => outcome.FailedIndexes), Is.All.Empty);
        Assert.That(_wallets.Count(), Is.Zero);
    }

    [Test]
    public void A_refused_update_of_many_may_have_changed_some_but_one_of_one_has_not()
    {
        Database.GetCollection<BsonDocument>("wallet")
            .InsertMany([BsonDocument.Parse("{ _id: 1, coins: 1 }"), BsonDocument.Parse("{ _id: 2, coins: 'x' }")]);
        var add = Builders<Wallet>.Update.Inc(wallet => wallet.Coins, 1);

        var many = Assert.Throws<DataAccessException>(() => _template.BulkWrite<Wallet>(
            [new UpdateManyModel<Wallet>("{}", add), new UpdateManyModel<Wallet>("{}", add)])).Batch;
        var one = Assert.Throws<DataAccessException>(() => _template.BulkWrite<Wallet>([new UpdateOneModel<Wallet>("{ _id: 2 }", add)]));

        Assert.That(new[] { many.UnknownIndexes, many.FailedIndexes }, Is.EqualTo(new int[][] { [0], [1] }));
        Assert.That(one.Batch.FailedIndexes, Is.EqualTo([0]));
    }

    public record Wallet(int Id, int Coins, [Version] int Version = 0);

    public record Entry(int Id);

    private sealed class Journalist(IMongoTemplate template) : IEntityListener<Wallet>
    {
        public ValueTask AfterSaveAsync(Wallet entity, CancellationToken cancellationToken) => RepeatEntry();

        public ValueTask AfterDeleteAsync(BsonDocument filter, long count, CancellationToken cancellationToken) => RepeatEntry();

        private ValueTask RepeatEntry() => new(template.InsertAllAsync<Entry>([new(1)]));
    }
}
