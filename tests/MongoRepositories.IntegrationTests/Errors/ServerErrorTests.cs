using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Errors;

public class ServerErrorTests(Way way) : BothWaysTest(way)
{
    private const string Taken = "ada@example.org";

    private static readonly UpdateDefinition<Account> TakeEmail = Builders<Account>.Update.Set(account => account.Email, Taken);

    private static readonly Dictionary<string, Func<IAccounts, Task>> WriteRoutes = new()
    {
        ["Insert"] = accounts => accounts.InsertAsync(new() { Email = Taken }),
        ["InsertAll"] = accounts => accounts.InsertAllAsync([new() { Email = Taken }, new() { Email = Taken }]),
        ["Save of a new entity"] = accounts => accounts.SaveAsync(new() { Email = Taken }),
        ["Save of a stored entity"] = accounts => accounts.SaveAsync(new() { Id = "b", Email = Taken }),
        ["Save with a chosen id"] = accounts => accounts.SaveAsync(new() { Id = "c", Email = Taken }),
        ["Save with a chosen hex id"] = accounts => accounts.SaveAsync(new() { Id = new('c', 24), Email = Taken }),
        ["SaveAll"] = accounts => accounts.SaveAllAsync([new() { Id = "b", Email = Taken }, new() { Email = Taken }]),
        ["UpdateById"] = accounts => accounts.UpdateByIdAsync("b", TakeEmail),
        ["Patch"] = accounts => accounts.PatchAsync("b", new { Email = Taken }),
    };

    private IAccounts _accounts;

    private static IEnumerable<string> RouteNames => WriteRoutes.Keys;

    [SetUp]
    public void StoreAccounts()
    {
        Store("account", $"{{ _id: 'a', email: '{Taken}', logins: 1 }}", "{ _id: 'b', email: 'grace@example.org', logins: 1 }");
        _accounts = Create<IAccounts>();
    }

    [TestCaseSource(nameof(RouteNames))]
    public void A_taken_unique_key_is_the_same_exception_on_every_write_route(string route)
    {
        Database.GetCollection<BsonDocument>("account").Indexes
            .CreateOne(new CreateIndexModel<BsonDocument>("{ email: 1 }", new() { Unique = true }));
        var before = Stored("account");

        var error = Assert.ThrowsAsync<DuplicateKeyException>(() => WriteRoutes[route](_accounts));

        Assert.That((error.ServerCode, error.IsTransient), Is.EqualTo((11000, false)));
        Assert.That(error.InnerException, Is.InstanceOf<MongoException>());
        Assert.That(error.Message, Does.Contain("'account'").And.Not.Contain(Taken));
        Assert.That(Stored("account"), Is.EqualTo(before));
    }

    [Test]
    public void A_failed_batch_says_what_became_of_each_item()
    {
        Account[] batch = [new(), new() { Id = "a" }, new() { Id = "c" }, new() { Id = "b" }];

        var outcome = Assert.ThrowsAsync<DuplicateKeyException>(() => _accounts.InsertAllAsync(batch)).Batch;

        Assert.That(
            new[] { outcome.WrittenIndexes, outcome.FailedIndexes, outcome.UnknownIndexes },
            Is.EqualTo(new int[][] { [0, 2], [1, 3], [] }));
        Assert.That(outcome.WrittenEntities, Is.EqualTo(new[] { batch[0], batch[2] }));
        Assert.That(Stored("account").Select(account => account["_id"].ToString()), Is.EquivalentTo(batch.Select(account => account.Id)));
    }

    [Test]
    public void Any_other_refusal_is_a_DataAccessException_with_the_servers_code()
    {
        var error = Assert.ThrowsAsync<DataAccessException>(() => _accounts.UpdateByIdAsync("a", "{ $inc: { email: 1 } }"));

        Assert.That(error.ServerCode, Is.Not.Null.And.EqualTo(((MongoCommandException)error.InnerException).Code));
        Assert.That(error.IsTransient, Is.False);
    }

    [Test]
    public void Several_matches_for_one_result_are_an_error_on_every_route()
    {
        Assert.That(
            () => _accounts.FindByLoginsAsync(1),
            Throws.TypeOf<IncorrectResultSizeException>().With.Message.Contains("FindByLogins"));
        Assert.ThrowsAsync<IncorrectResultSizeException>(() => _accounts.FindOneAsync(account => account.Logins == 1));
        Assert.ThrowsAsync<IncorrectResultSizeException>(() => _accounts.FindOneAsync(Example.Of(new Account { Logins = 1 })));
    }

    [Test]
    public void A_document_that_does_not_fit_is_named_without_its_values()
    {
        Store("account", "{ _id: 'odd', logins: 'secret' }");
        Func<Task>[] reads =
        [
            () => _accounts.FindByIdAsync("odd"),
            () => _accounts.FindAllAsync(),
            () => _accounts.UpdateByIdAsync("odd", TakeEmail),
        ];

        var messages = reads.Select(read => Assert.ThrowsAsync<MappingException>(() => read()).Message);

        Assert.That(
            messages,
            Has.All.Matches(Does.Contain("'account'").And.Contain("odd").And.Contain("logins").And.Not.Contain("secret")));
    }
}
