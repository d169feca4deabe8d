using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Crud;

public class FindAndDeleteTests(Way way) : BookTest(way)
{
    [SetUp]
    public void StoreBooks() => StoreFourBooks();

    [Test]
    public async Task An_id_finds_its_entity_or_null()
    {
        Assert.That(
            await Books.FindByIdAsync("c"),
            Is.EqualTo(new Book { Id = "c", Title = "Emma", Year = 1815, Publisher = new("London") }));
        Assert.That(await Books.FindByIdAsync("z"), Is.Null);
        Assert.That((await Books.ExistsByIdAsync("c"), await Books.ExistsByIdAsync("z")), Is.EqualTo((true, false)));
    }

    [Test]
    public async Task FindAll_and_Count_cover_the_collection()
    {
        Assert.That(Ids(await Books.FindAllAsync()), Is.EquivalentTo("abcd"));
        Assert.That(await Books.CountAsync(), Is.EqualTo(4));
    }

    [Test]
    public async Task A_collection_that_does_not_exist_is_empty()
    {
        var none = Twin(new MongoRepositoryFactory(Client.GetDatabase(NewDatabaseName())).Create<IBookRepository>());

        Assert.That(await none.FindAllAsync(), Is.Empty);
        Assert.That(await none.FindAllAsync(PageRequest.Of(0, 5)), Is.EqualTo(new Page<Book>([], 0, 5, 0)));
        Assert.That((await none.CountAsync(), await none.DeleteAllAsync()), Is.EqualTo((0L, 0L)));
    }

    [Test]
    public async Task FindAllById_skips_missing_ids_and_repeats()
    {
        Assert.That(Ids(await Books.FindAllByIdAsync(["d", "z", "a", "d"])), Is.EquivalentTo("ad"));
        Assert.That(Commands.Names, Is.EqualTo(new[] { "find" }));
    }

    [Test]
    public async Task A_long_list_of_ids_is_split_into_several_commands()
    {
        string[] ids = ["a", .. Enumerable.Range(0, 10_000).Select(number => $"x{number}"), "d", "a"];

        Assert.That(Ids(await Books.FindAllByIdAsync(ids)), Is.EquivalentTo("ad"));
        Assert.That(await Books.DeleteAllByIdAsync(ids), Is.EqualTo(2));
        Assert.That(Commands.Names, Is.EqualTo(new[] { "find", "find", "delete", "delete" }));
    }

    [Test]
    public async Task A_sort_names_properties_by_text_in_any_case_or_by_lambda()
    {
        Assert.That(Ids(await Books.FindAllAsync(Sort.By("title"))), Is.EqualTo("bcda"));
        Assert.That(
            Ids(await Books.FindAllAsync(Sort.ByDescending("Publisher.CITY").And(Sort.By<Book>(book => book.Year)))),
            Is.EqualTo("cdba"));
        Assert.That(Ids(await Books.FindAllAsync(Sort.ByDescending("Id"))), Is.EqualTo("dcba"));
        Assert.That(Ids(await Books.FindAllAsync(Sort.Unsorted)), Is.EquivalentTo("abcd"));
    }

    [Test]
    public void A_sort_by_an_unknown_property_is_refused_with_a_suggestion()
    {
        var error = Assert.ThrowsAsync<UnknownPropertyException>(() => Books.FindAllAsync(Sort.By("Titel")));

        Assert.That(error.Message, Does.Contain("'Titel'").And.Contain("Did you mean 'Title'?"));
        Assert.That(Commands.Names, Is.Empty);
    }

    [TestCase(0, 1, "a", true)]
    [TestCase(1, 1, "d", true)]
    [TestCase(1, 2, "cb", false)]
    [TestCase(1, 3, "b", false)]
    [TestCase(5, 3, "", false)]
    [TestCase(0, int.MaxValue, "adcb", false)]
    [TestCase(int.MaxValue, int.MaxValue, "", false)]
    public async Task A_page_breaks_ties_by_id_and_knows_the_total(int number, int size, string ids, bool hasNext)
    {
        var page = await Books.FindAllAsync(PageRequest.Of(number, size, Sort.ByDescending("Year")));

        Assert.That((Ids(page.Content), page.HasNext, page.TotalElements), Is.EqualTo((ids, hasNext, 4L)));
        Assert.That((page.Number, page.Size), Is.EqualTo((number, size)));
    }

    [Test]
    public async Task A_short_page_needs_no_count()
    {
        await Books.FindAllAsync(PageRequest.Of(1, 3));

        Assert.That(Commands.Names, Is.EqualTo(new[] { "find" }));
    }

    [Test]
    public async Task DeleteById_says_whether_there_was_a_document()
    {
        Assert.That((await Books.DeleteByIdAsync("b"), await Books.DeleteByIdAsync("b")), Is.EqualTo((true, false)));
        Assert.That(StoredIds(), Is.EqualTo("acd"));
    }

    [Test]
    public async Task Delete_goes_by_the_id_alone_and_a_missing_document_is_no_error()
    {
        await Books.DeleteAsync(new Book { Id = "a", Title = "Emma" });
        await Books.DeleteAsync(new Book { Id = "z" });

        Assert.That(StoredIds(), Is.EqualTo("bcd"));
    }

    [Test]
    public void An_entity_without_an_id_deletes_nothing()
    {
        Assert.ThrowsAsync<ArgumentException>(() => Books.DeleteAsync(new Book()));
        Assert.ThrowsAsync<ArgumentException>(() => Books.DeleteAllAsync([new Book { Id = "a" }, new Book()]));

        Assert.That(StoredIds(), Is.EqualTo("abcd"));
    }

    [Test]
    public async Task Several_ids_or_entities_are_deleted_by_one_command()
    {
        Assert.That(await Books.DeleteAllByIdAsync(["a", "z", "a"]), Is.EqualTo(1));
        await Books.DeleteAllAsync([new Book { Id = "b" }, new Book { Id = "d" }]);

        Assert.That(Commands.Names, Is.EqualTo(new[] { "delete", "delete" }));
        Assert.That(StoredIds(), Is.EqualTo("c"));
    }

    [Test]
    public async Task DeleteAll_counts_the_documents_and_keeps_the_indexes()
    {
        var indexes = Database.GetCollection<BsonDocument>("book").Indexes;
        indexes.CreateOne(new CreateIndexModel<BsonDocument>("{ title: 1 }"));

        Assert.That(await Books.DeleteAllAsync(), Is.EqualTo(4));

        Assert.That(StoredIds(), Is.Empty);
        Assert.That(indexes.List().ToList(), Has.Count.EqualTo(2));
    }
}
