namespace MongoRepositories.IntegrationTests.Auditing;

public sealed class EmbeddedAuditTests : DatabaseTest
{
    public sealed record Trail([CreatedDate] DateTime At);

    public sealed record Parcel(int Id, Trail Trail);

    public interface IParcels : IMongoRepository<Parcel, int>;

    [Test]
    public void An_audit_field_that_would_never_be_set_is_refused() => Assert.That(
        () => new MongoRepositoryFactory(Database).Create<IParcels>(),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("Trail.At is embedded"));
}
