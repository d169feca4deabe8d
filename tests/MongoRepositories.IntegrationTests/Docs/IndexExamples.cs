namespace MongoRepositories.IntegrationTests.Docs;

public class IndexExamples : DatabaseTest
{
    public record User(int Id, [Indexed(Unique = true, Collation = "{ locale: 'en', strength: 2 }")] string Name);

    public interface IUserRepository : IMongoRepository<User, int>
    {
        [QueryOptions(Collation = "{ locale: 'en', strength: 2 }")]
        Task<User?> FindByNameAsync(string name);
    }

    public record Customer(int Id, [Indexed(Unique = true, Sparse = true)] string? Phone);

    [Test]
    public async Task The_examples_run()
    {
        var factory = new MongoRepositoryFactory(Database, mongo => mongo.AddRepository<IUserRepository>());
        var users = factory.Create<IUserRepository>();
        await factory.Template.EnsureIndexesAsync();
        await factory.Template.EnsureIndexesAsync<Customer>();

        await users.InsertAsync(new(1, "Ann"));
        await factory.Template.InsertAllAsync([new Customer(1, null), new Customer(2, null)]);

        Assert.That(await users.FindByNameAsync("ANN"), Is.EqualTo(new User(1, "Ann")));
        Assert.ThrowsAsync<DuplicateKeyException>(() => users.InsertAsync(new(2, "ann")));
    }
}
