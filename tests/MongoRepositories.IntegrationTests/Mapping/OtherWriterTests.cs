using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Mapping;

public class OtherWriterTests : MappingTest
{
    [Test]
    public void An_imported_collection_with_mixed_ids_and_gaps_is_saved_back_unchanged()
    {
        Put(
            "book",
            "{ _id: 1, title: 'Tides', isbn: '12X', pageCount: 416, publishedDate: ISODate('2009-04-01T07:00:00Z'), authors: ['A', ''] }",
            "{ _id: 2, title: 'Ünïcode', isbn: '1', pageCount: 0, authors: [] }",
            "{ _id: ObjectId('0123456789abcdef01234567'), title: 'Drafts', pageCount: 0, authors: [] }");
        var (books, before) = (Create<IMongoRepository<Book, object>>(), Stored("book"));

        books.SaveAll(books.FindAll());

        Assert.That(Stored("book").Select(book => book.ToBson()), Is.EqualTo(before.Select(book => book.ToBson())));
        Assert.That(books.FindById(2).Title, Is.EqualTo("Ünïcode"));
    }

    [Test]
    public void The_bookkeeping_of_Spring_and_Mongoose_neither_fails_a_read_nor_is_needed_by_an_example()
    {
        Put("lamp", "{ _id: 1, colour: 'teal', watts: 40.0 }", "{ _id: 2, colour: 'teal', __v: 0, _class: 'org.sample.Lamp' }");

        var found = Create<IMongoRepository<Lamp, int>>().FindAll(Example.Of(new Lamp(0, "teal", 0)));

        Assert.That(found, Is.EquivalentTo(new Lamp[] { new(1, "teal", 40), new(2, "teal", 0) }));
    }

    [Test]
    public void The_drivers_collection_fails_under_the_default_conventions_and_is_shared_under_its_preset()
    {
        var plain = Database.GetCollection<Lamp>("lamp");
        plain.InsertOne(new(1, "teal", 40));
        var lamps = Create<IMongoRepository<Lamp, int>>(builder => builder.UseConventions(MappingConventions.Driver));

        lamps.Save(lamps.FindById(1) with { Watts = 60 });

        Assert.That(plain.Find(lamp => lamp.Watts == 60).Single(), Is.EqualTo(new Lamp(1, "teal", 60)));
        Assert.That(
            () => Create<IMongoRepository<Lamp, int>>().FindAll(),
            Throws.TypeOf<MappingException>().With.Message.Contain("_id 1 in collection 'lamp'").And.Message.Contain("Driver"));
    }

    [Test]
    public void Documents_that_lie_across_the_chunks_of_a_large_reply_load_whole()
    {
        var lamps = Create<IMongoRepository<Lamp, int>>();
        var all = Enumerable.Range(1, 12).Select(id => new Lamp(id, new string((char)('a' + id), id * 30_011), id)).ToList();

        lamps.InsertAll(all);

        Assert.That(lamps.FindAll(Sort.By("Id")).SequenceEqual(all));
    }

    public sealed record Book(object Id, string Title, string? Isbn, int PageCount, DateTime? PublishedDate, List<string> Authors);

    public sealed record Lamp(int Id, string Colour, int Watts);
}
