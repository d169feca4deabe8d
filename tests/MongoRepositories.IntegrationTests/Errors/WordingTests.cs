namespace MongoRepositories.IntegrationTests.Errors;

public class WordingTests : DatabaseTest
{
    private IMongoRepository<Permit, Guid> Permits => new MongoRepositoryFactory(Database).Create<IMongoRepository<Permit, Guid>>();

    [Test]
    public void A_Guid_id_is_spelt_as_the_application_spells_it()
    {
        var id = Guid.NewGuid();

        Assert.That(() => Permits.Save(new(id, 3)), Throws.TypeOf<OptimisticLockingException>().With.Message.Contains($"with id {id} "));
    }

    [Test]
    public void A_patch_is_not_called_by_the_compilers_name_for_it() => Assert.That(
        () => Permits.Patch(Guid.NewGuid(), new { Holder = "Ada" }),
        Throws.TypeOf<UnknownPropertyException>().With.Message.StartsWith("The changes name 'Holder'"));

    public record Permit(Guid Id, [Version] int Version);
}
