namespace MongoRepositories.IntegrationTests.Updates;

public class AbstractMemberTests : DatabaseTest
{
    [Test]
    public void A_patch_replaces_an_abstract_member_whole_and_never_stores_one_without_its_class()
    {
        var homes = new MongoRepositoryFactory(Database).Create<IMongoRepository<Home, int>>();
        homes.Save(new(1, null));

        Assert.That(() => homes.Patch(1, new { Pet = new { Name = "Rex" } }), Throws.ArgumentException.With.Message.Contains("abstract"));
        Assert.That(homes.FindById(1).Pet, Is.Null);
        Assert.That(homes.Patch(1, new { Pet = new Hound("Rex") }).Pet, Is.EqualTo(new Hound("Rex")));
    }

    public record Home(int Id, Pet? Pet);

    public abstract record Pet(string Name);

    public record Hound(string Name) : Pet(Name);
}
