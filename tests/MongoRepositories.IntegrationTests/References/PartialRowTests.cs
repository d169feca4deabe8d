namespace MongoRepositories.IntegrationTests.References;

public sealed class PartialRowTests : DatabaseTest
{
    public sealed record Clerk(int Id, string Name, [DocumentReference] Clerk Boss);

    public interface IClerks : IMongoRepository<Clerk, int>
    {
        [Query("{}", Fields = "{ Boss: 1 }", Sort = "{ Id: 1 }")]
        List<Clerk> WithoutNames();
    }

    [Test]
    public void A_reference_to_a_row_that_lacks_fields_is_loaded_whole()
    {
        var clerks = new MongoRepositoryFactory(Database).Create<IClerks>();
        clerks.Save(new(2, "Bo", clerks.Save(new(1, "Ada", null))));

        Assert.That(clerks.WithoutNames()[1], Is.EqualTo(new Clerk(2, null, new(1, "Ada", null))));
    }
}
