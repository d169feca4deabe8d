namespace MongoRepositories.IntegrationTests.Cost;

public class SaveCostTests : ProfiledTest
{
    private const int Count = 50;

    public record Note(string Id, string Text);

    // Asking for both forms of each id would take two keys for each.
    [TestCase(Count, false)]
    [TestCase(Count, true)]
    [TestCase(Count / 2, false)]
    [TestCase(1, false)]
    public void A_batch_of_hex_ids_examines_what_replaces_by_id_do(int stored, bool keepsUnknown)
    {
        Store("note", Enumerable.Range(0, stored).Select(number => $"{{ _id: ObjectId('{Hex(number)}'), text: 'old' }}"));
        var factory = new MongoRepositoryFactory(Database, mongo => _ = keepsUnknown ? mongo.KeepUnknownElements() : mongo);
        var notes = factory.Create<IMongoRepository<Note, string>>();

        var (_, work) = Measure(() => notes.SaveAll(Enumerable.Range(0, Count).Select(number => new Note(Hex(number), "new"))));

        AssertAtMost(work, keys: stored + 1, documents: stored, trips: 1);
        Assert.That(Stored("note").Select(note => note["text"].AsString), Is.EqualTo(Enumerable.Repeat("new", Count)));
        var exactIds = Commands.Named("update")[0]["updates"].AsBsonArray.Where(update => update["q"]["_id"].IsObjectId);
        Assert.That(exactIds.Count(), Is.EqualTo(Count));
    }

    [Test]
    public void A_save_of_one_stored_entity_is_one_replace_by_id()
    {
        Store("note", $"{{ _id: ObjectId('{Hex(1)}'), text: 'old' }}");
        var notes = new MongoRepositoryFactory(Database).Create<IMongoRepository<Note, string>>();

        var (_, work) = Measure(() => notes.Save(new Note(Hex(1), "new")));

        Assert.That(work, Is.EqualTo(new Work(Keys: 1, Documents: 1, Trips: 1)));
        Assert.That(Commands.Named("update")[0]["updates"].AsBsonArray, Has.Count.EqualTo(1));
    }

    private static string Hex(int number) => $"65000000{number:x16}";
}
