namespace MongoRepositories.IntegrationTests.Docs;

public class DuplicateKeyExamples : DatabaseTest
{
    public record User(int Id, [Indexed(Unique = true)] string Email);

    [Test]
    public async Task A_taken_email_address_is_recognised()
    {
        var factory = new MongoRepositoryFactory(Database);
        await factory.Template.EnsureIndexesAsync<User>();
        var users = factory.Create<IMongoRepository<User, int>>();
        var user = users.Save(new(1, "ann@example.org")) with { Id = 2 };
        string? problem = null;

        try
        {
            await users.SaveAsync(user);
        }
        catch (DuplicateKeyException error) when (error.Properties.Contains(nameof(User.Email)))
        {
            problem = "That email address is taken.";
        }

        Assert.That(problem, Is.EqualTo("That email address is taken."));
    }
}
