using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Template;

public class DuplicateKeyDetailTests(Way way) : BothWaysTest(way)
{
    private const string Trap = "secret\", code: \" index: other dup key: { code: 1 }";

    private IMongoRepository<Account, int> _accounts;
    private IMongoTemplate _mongo;

    public record Home([Field("town")] string City, int Number);

    [CompoundIndex("Home.City", "-Home.Number", Unique = true, Name = "address")]
    public record Account([Id] int Key)
    {
        [Indexed(Unique = true), Field("mail")]
        public string Email { get; init; } = $"{Key}@example.org";

        public Home Home { get; init; } = new("Oslo", Key);

        public string Name { get; init; } = $"name {Key}";

        [Indexed(Unique = true, Collation = "{ locale: 'en', strength: 2 }")]
        public string Nick { get; init; } = $"n{Key}";

        public int Code { get; init; } = Key;
    }

    private static Account Copycat => new(3) { Email = Trap };

    private static UpdateDefinition<Account> TakeEmail => Builders<Account>.Update.Set(account => account.Email, Trap);

    private static FilterDefinition<Account> Second => Builders<Account>.Filter.Eq(account => account.Key, 2);

    [SetUp]
    public async Task StoreAccounts()
    {
        (_accounts, _mongo) = (Repository<Account, int>(), Factory().Template);
        await _mongo.EnsureIndexesAsync<Account>();
        await SaveAll(_accounts, new Account(1) { Email = Trap, Name = Trap }, new Account(2));
        Commands.Clear();
    }

    [Test]
    public void Every_write_names_a_declared_index_without_another_command()
    {
        Func<Task>[] writes =
        [
            () => Save(_accounts, Copycat),
            () => Insert(_accounts, Copycat),
            () => SaveAll(_accounts, Copycat),
            () => _accounts.PatchAsync(2, new { Email = Trap }),
            () => _mongo.UpdateFirstAsync(Second, TakeEmail),
            () => _mongo.UpdateMultiAsync(Second, TakeEmail),
            () => _mongo.FindAndModifyAsync(Second, TakeEmail),
            () => _mongo.BulkWriteAsync<Account>([new UpdateOneModel<Account>(Second, TakeEmail)]),
            () => InTransactionAsync(Factory().Transactions, () => Insert(_accounts, Copycat)),
            () => _mongo.ExecuteAsync<Account, UpdateResult>(
                (raw, session) => raw.UpdateOneAsync(session, "{ _id: 2 }", new BsonDocument("$set", new BsonDocument("mail", Trap)))),
        ];

        Array.ForEach(writes, write => AssertNames(write, "mail_1", "Email"));
        AssertNames(() => Insert(_accounts, new Account(3) { Home = new("Oslo", 1) }), "address", "Home.City", "Home.Number");
        AssertNames(() => Insert(_accounts, new Account(3) { Nick = "N1" }), "nick_1", "Nick");
        AssertNames(() => Insert(_accounts, new Account(3) with { Key = 1 }), "_id_", "Key");
        Assert.That(Commands.Names, Does.Not.Contain("listIndexes"));
    }

    [TestCase("by hand", "{ name: 1 }", "Name")]
    [TestCase("by hand", "{ name: 1, 'home.town': -1, legacy: 1 }", "Name", "Home.City", "legacy")]
    [TestCase("x index: y dup key: { code: 1 }", "{ name: 1 }", "Name")]
    public void An_index_that_was_made_by_hand_is_named(string name, string keys, params string[] properties)
    {
        Database.GetCollection<BsonDocument>("account").Indexes
            .CreateOne(new CreateIndexModel<BsonDocument>(keys, new() { Name = name, Unique = true }));

        AssertNames(() => Insert(_accounts, new Account(3) { Name = Trap }), name, properties);
        AssertNames(() => _mongo.FindAndModifyAsync(Second, Builders<Account>.Update.Set(one => one.Name, Trap)), name, properties);
        AssertNames(
            () => InTransactionAsync(Factory().Transactions, () => Save(_accounts, new Account(3) { Name = Trap })),
            name,
            properties);
    }

    [Test]
    public async Task An_index_that_cannot_be_built_is_named()
    {
        var keys = Builders<Account>.IndexKeys.Ascending(account => account.Home.City);
        AssertNames(() => _mongo.CreateIndexAsync(keys, new() { Unique = true }), "home.town_1", "Home.City");

        await _mongo.DropIndexAsync<Account>("mail_1");
        await Save(_accounts, Copycat);
        AssertNames(() => _mongo.EnsureIndexesAsync<Account>(), "mail_1", "Email");
    }

    [Test]
    public void Each_failed_item_of_a_batch_has_its_own_index()
    {
        Account[] batch = [Copycat, new(4), new(5) { Home = new("Oslo", 2) }];
        WriteModel<Account>[] requests = [new InsertOneModel<Account>(new(6)), new UpdateOneModel<Account>(Second, TakeEmail)];

        Assert.That(IndexesIn(() => SaveAll(_accounts, batch)), Is.EqualTo(["0 mail_1", "2 address"]));
        Assert.That(IndexesIn(() => _mongo.BulkWriteAsync(requests)), Is.EqualTo(["1 mail_1"]));

        static IEnumerable<string> IndexesIn(Func<Task> write) =>
            Failure(write).Batch.DuplicateKeys.Select(item => $"{item.Key} {item.Value.IndexName}");
    }

    private static DuplicateKeyException Failure(Func<Task> write) => Assert.ThrowsAsync<DuplicateKeyException>(() => write());

    private static void AssertNames(Func<Task> write, string index, params string[] properties)
    {
        var error = Failure(write);

        Assert.That(error.IndexName, Is.EqualTo(index), error.InnerException?.Message);
        Assert.That(error.Properties, Is.EqualTo(properties), error.InnerException?.Message);
        Assert.That(error.Message, Does.Contain($"'{index}'").And.Not.Contain("secret").IgnoreCase);
    }
}
