namespace MongoRepositories.IntegrationTests.Crud;

public class ZeroIdCopyTests : DatabaseTest
{
    [Test]
    public void A_copy_of_a_record_that_was_read_with_id_0_is_saved_in_place_and_a_new_one_is_not()
    {
        Store("chore", "{ _id: 0, text: 'milk', done: false }");
        var chores = new MongoRepositoryFactory(Database).Create<IMongoRepository<Chore, int>>();

        chores.Save(chores.FindById(0) with { Done = true });

        Assert.Throws<DuplicateKeyException>(() => chores.Save(new(0, "milk", Done: false)));
        AssertStored("chore", "{ _id: 0, text: 'milk', done: true }");
    }

    public record Chore(int Id, string Text, bool Done);
}
