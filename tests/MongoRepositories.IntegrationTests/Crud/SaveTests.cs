using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Crud;

public class SaveTests(Way way) : BookTest(way)
{
    [Test]
    public async Task Save_inserts_a_new_entity_and_gives_it_its_id()
    {
        var book = new Book { Title = "Emma", Year = 1815 };

        var saved = await Books.SaveAsync(book);

        Assert.That(saved, Is.SameAs(book));
        Assert.That(Commands.Names, Is.EqualTo(new[] { "insert" }));
        Assert.That(
            Stored("book").Single(),
            Is.EqualTo(BsonDocument.Parse($"{{ _id: ObjectId('{book.Id}'), title: 'Emma', year: 1815 }}")));
    }

    [Test]
    public async Task Save_replaces_the_whole_document_in_one_round_trip()
    {
        var book = await Books.SaveAsync(new Book { Title = "Emma", Publisher = new("London") });
        Commands.Clear();

        await Books.SaveAsync(book with { Year = 1815, Publisher = null });

        Assert.That(Commands.Names, Is.EqualTo(new[] { "update" }));
        Assert.That(
            Stored("book").Single(),
            Is.EqualTo(BsonDocument.Parse($"{{ _id: ObjectId('{book.Id}'), title: 'Emma', year: 1815 }}")));
    }

    [Test]
    public async Task Save_stores_an_entity_with_a_chosen_id_once()
    {
        var book = new Book { Id = "emma", Title = "Emma" };

        await Books.SaveAsync(book);
        await Books.SaveAsync(book);

        Assert.That(StoredIds(), Is.EqualTo("emma"));
    }

    [Test]
    public async Task SaveAll_sends_new_entities_in_one_command()
    {
        var saved = await Books.SaveAllAsync(Enumerable.Range(0, 200).Select(year => new Book { Year = year }));

        Assert.That(Commands.Names, Is.EqualTo(new[] { "insert" }));
        Assert.That(saved.Select(book => book.Year), Is.EqualTo(Enumerable.Range(0, 200)));
        Assert.That(await Books.FindAllAsync(), Is.EquivalentTo(saved));
    }

    [Test]
    public async Task SaveAll_sends_one_command_for_each_kind_of_write_however_they_alternate()
    {
        var old = await Books.InsertAllAsync(Enumerable.Range(0, 20).Select(_ => new Book()));
        Commands.Clear();

        var saved = await Books.SaveAllAsync(old.SelectMany(book => new[] { book with { Title = "changed" }, new Book { Title = "new" } }));

        Assert.That(Commands.Names, Is.EquivalentTo(new[] { "insert", "update" }));
        Assert.That(saved.Take(3).Select(book => book.Title), Is.EqualTo(new[] { "changed", "new", "changed" }));
        Assert.That(await Books.FindAllAsync(), Has.Count.EqualTo(40).And.EquivalentTo(saved));
    }

    [Test]
    public async Task The_last_of_two_entities_with_one_id_wins()
    {
        await Books.SaveAllAsync([new() { Id = "a", Year = 1 }, new() { Id = "b" }, new() { Id = "a", Year = 2 }]);

        Assert.That(Stored("book").Select(book => book["year"].AsInt32), Is.EqualTo(new[] { 2, 0 }));
    }

    [Test]
    public async Task One_new_object_twice_in_SaveAll_is_one_document()
    {
        var book = new Book();

        await Books.SaveAllAsync([book, book]);

        Assert.That(StoredIds(), Is.EqualTo(book.Id));
    }

    [Test]
    public async Task Insert_and_InsertAll_keep_chosen_ids_and_generate_the_others()
    {
        var one = await Books.InsertAsync(new Book());
        var two = await Books.InsertAllAsync([new() { Id = "chosen" }, new() { Id = "" }]);

        Assert.That(Commands.Names, Is.EqualTo(new[] { "insert", "insert" }));
        Assert.That(new[] { one.Id, two[1].Id }, Has.All.Length.EqualTo(24));
        Assert.That(Stored("book").Select(book => book["_id"].ToString()), Is.EquivalentTo(new[] { one.Id, "chosen", two[1].Id }));
    }

    [Test]
    public async Task An_empty_batch_sends_nothing()
    {
        Assert.That(await Books.SaveAllAsync([]), Is.Empty);
        Assert.That(await Books.InsertAllAsync([]), Is.Empty);
        Assert.That(await Books.FindAllByIdAsync([]), Is.Empty);
        Assert.That(await Books.DeleteAllByIdAsync([]), Is.Zero);
        await Books.DeleteAllAsync(Array.Empty<Book>());

        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public void A_null_item_stops_a_batch_before_anything_is_sent_or_changed()
    {
        var book = new Book();
        Func<Task>[] batches =
        [
            () => Books.SaveAllAsync([book, null]),
            () => Books.InsertAllAsync([book, null]),
            () => Books.DeleteAllAsync([new Book { Id = "a" }, null]),
            () => Books.DeleteAllByIdAsync(["a", null]),
            () => Books.FindAllByIdAsync(["a", null]),
        ];

        Assert.That(batches, Has.All.Matches(Throws.InstanceOf<ArgumentException>()));
        Assert.That(book.Id, Is.Null);
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public void A_null_argument_is_refused_by_its_name()
    {
        (string Name, Func<Task> Call)[] cases =
        [
            ("entity", () => Books.SaveAsync(null)),
            ("entity", () => Books.InsertAsync(null)),
            ("entity", () => Books.DeleteAsync(null)),
            ("entities", () => Books.SaveAllAsync(null)),
            ("entities", () => Books.InsertAllAsync(null)),
            ("entities", () => Books.DeleteAllAsync(null)),
            ("id", () => Books.FindByIdAsync(null)),
            ("id", () => Books.ExistsByIdAsync(null)),
            ("id", () => Books.DeleteByIdAsync(null)),
            ("ids", () => Books.FindAllByIdAsync(null)),
            ("ids", () => Books.DeleteAllByIdAsync(null)),
            ("page", () => Books.FindAllAsync((PageRequest)null)),
        ];

        var refused = cases.Select(one => Assert.ThrowsAsync<ArgumentNullException>(() => one.Call()).ParamName);

        Assert.That(refused, Is.EqualTo(cases.Select(one => one.Name)));
        Assert.That(Commands.Names, Is.Empty);
    }
}
