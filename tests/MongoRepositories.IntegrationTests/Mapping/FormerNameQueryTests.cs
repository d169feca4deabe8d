using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Mapping;

/// <summary>Seeded books in a mix of spellings must answer as the same books do under their current names.</summary>
public class FormerNameQueryTests : FormerNameTest
{
    private static readonly Dictionary<string, string[]> Formers = new()
    {
        ["title"] = ["name", "label"],
        ["copies"] = ["count"],
        ["tags"] = ["marks"],
        ["shelf"] = ["place"],
        ["parts"] = ["pieces"],
        ["room"] = ["hall"],
        ["code"] = ["sku"],
    };

    private static readonly string[] Tests =
    [
        "'a'", "null", "/a/", "{ $ne: 'a' }", "{ $ne: null }", "{ $in: ['a', null] }", "{ $nin: ['a', 'b'] }", "{ $exists: true }",
        "{ $exists: false }", "{ $not: { $gt: 'a' } }", "{ $gt: 'a', $lt: 'c' }", "{ $all: ['a', 'b'] }", "{ $regex: 'A', $options: 'i' }",
        "{ $size: 1 }", "{ $elemMatch: { $ne: 'a' } }",
    ];

    private List<Book> _loaded;

    [SetUp]
    public void StoreBooks()
    {
        var random = new Random(12);
        var books = Enumerable.Range(1, 80).Select(id => RandomBook(random).Add("_id", id)).ToList();
        Database.GetCollection<BsonDocument>("moved").InsertMany(books);
        Database.GetCollection<BsonDocument>("book").InsertMany(books.Select(book => Respelt(book, random).AsBsonDocument));
        _loaded = [.. Template.InCollection("moved").AsQueryable<Book>()];
    }

    [Test]
    public void They_load_alike_and_Save_moves_them()
    {
        Assert.That(AsJson(Books.FindAll()), Is.EqualTo(AsJson(_loaded)));

        Books.SaveAll(Books.FindAll());

        Assert.That(Stored("book").ToJson(), Does.Not.Match(string.Join('|', Formers.Values.SelectMany(names => names))));
        Assert.That(AsJson(Books.FindAll()), Is.EqualTo(AsJson(_loaded)));
    }

    [Test]
    public async Task Each_test_on_each_path_finds_what_it_finds_among_moved_documents()
    {
        string[] paths = ["title", "tags", "tags.0", "shelf.room", "parts.code", "extras.code", "byKey.k.code"];
        var filters = paths.SelectMany(_ => Tests, (path, test) => $"{{ '{path}': {test} }}")
            .Concat(Tests.Select(test => $"{{ parts: {{ $elemMatch: {{ code: {test}, size: 1 }} }} }}"))
            .Concat(Tests.Select(test => $"{{ parts: {{ $not: {{ $elemMatch: {{ code: {test} }} }} }} }}"))
            .Concat(["{ 'parts.0.code': 'a' }", "{ 'parts.size': { $ne: 1 } }", "{ $expr: { $eq: ['$title', '$$ROOT.shelf.room'] } }"]);
        var (template, wrong) = (Template, new List<string>());
        foreach (var filter in filters)
        {
            var expected = Database.GetCollection<BsonDocument>("moved").Find(filter).ToList().Select(book => book["_id"].AsInt32);
            if (!Ids(await template.FindAsync<Book>(filter)).SequenceEqual(expected))
            {
                wrong.Add(filter);
            }
        }

        Assert.That(wrong, Is.Empty);
    }

    [Test]
    public void Lambdas_and_LINQ_answer_as_the_loaded_objects_do()
    {
        Expression<Func<Book, bool>>[] predicates =
        [
            book => book.Title != "a",
            book => book.Tags == null,
            book => !(book.Copies > 1),
            book => book.Shelf != null && book.Shelf.Room == "b",
            book => book.Parts != null && book.Parts.All(part => part.Code != "a"),
            book => book.Parts != null && book.Parts.Count(part => part.Code == "a") == 1,
            book => book.Copies != null && book.Copies + book.Id > 40,
        ];
        var (books, template) = (Books, Template);
        foreach (var predicate in predicates)
        {
            var expected = Ids(_loaded.Where(predicate.Compile()));
            Assert.That(Ids(books.FindAll(predicate)), Is.EqualTo(expected).And.Not.Empty, $"{predicate}");
            Assert.That(Ids(template.AsQueryable<Book>().Where(predicate)), Is.EqualTo(expected), $"{predicate}");
        }
    }

    [Test]
    public void Derived_and_declared_queries_do_too()
    {
        var books = Books;

        Assert.That(Ids(books.FindByTitleNot("a")), Is.EqualTo(Ids(_loaded.Where(book => book.Title != "a"))));
        Assert.That(Ids(books.FindByTitleIsNull()), Is.EqualTo(Ids(_loaded.Where(book => book.Title is null))));
        Assert.That(Ids(books.FindByTagsIsEmpty()), Is.EqualTo(Ids(_loaded.Where(book => book.Tags is null or []))));
        Assert.That(
            Ids(books.FindByPartsCode("a")), Is.EqualTo(Ids(_loaded.Where(book => book.Parts?.Any(one => one.Code == "a") == true))));
        Assert.That(Ids(books.InRoom("a")), Is.EqualTo(Ids(_loaded.Where(book => book.Shelf?.Room == "a"))));
    }

    [Test]
    public void Projections_read_former_elements() =>
        Assert.That(AsJson(Books.FindCardsByIdGreaterThan(0)), Is.EqualTo(AsJson(_loaded.Select(CardOf))));

    [Test]
    public void Sorts_and_windows_see_the_loaded_value()
    {
        var (books, cards) = (Books, new List<Card>());
        var expected = _loaded.OrderBy(book => book.Title, StringComparer.Ordinal).ToList();
        for (var position = ScrollPosition.Start; position is not null;)
        {
            var window = books.FindTop7ByOrderByTitle(position);
            cards.AddRange(window.Content);
            position = window.Next;
        }

        Assert.That(AsJson(cards), Is.EqualTo(AsJson(expected.Select(CardOf))));
        Assert.That(books.FindAll(Sort.By("Title")).Select(book => book.Title), Is.EqualTo(expected.Select(book => book.Title)));
    }

    [Test]
    public async Task Distinct_and_aggregations_see_the_loaded_value()
    {
        Put("book", "{ _id: 99, count: 100, pieces: [{ sku: 'z' }] }");

        Assert.That(await Template.DistinctAsync<Book, string>("Parts.Code"), Is.EqualTo(["a", "b", "c", "z"]));
        Assert.That(Template.AsQueryable<Book>().Sum(book => book.Copies), Is.EqualTo(_loaded.Sum(book => book.Copies) + 100));
        Assert.That(
            Template.AsQueryable<Book>().Where(book => book.Id < 99).Select(book => book.Shelf.Room).ToList(),
            Is.EqualTo(_loaded.Select(book => book.Shelf?.Room)));
    }

    [Test]
    public void Indexes_on_both_names_serve_a_query()
    {
        var collection = Database.GetCollection<BsonDocument>("book");
        collection.Indexes.CreateMany([new("{ copies: 1 }"), new("{ count: 1 }")]);
        Commands.Clear();

        Books.FindAll(book => book.Copies == 1);

        var find = new BsonDocument { { "find", "book" }, { "filter", Commands.Only("find")["filter"] } };
        var plan = Database.RunCommand<BsonDocument>(new BsonDocument("explain", find))["queryPlanner"]["winningPlan"];
        Assert.That(plan.ToJson(), Does.Contain("IXSCAN").And.Not.Contain("COLLSCAN"));
    }

    [Test]
    public void An_object_with_several_stored_forms_is_not_compared_as_a_whole() => Assert.That(
        () => Books.FindAll(book => book.Shelf == new Shelf("a", 1)),
        Throws.TypeOf<NotSupportedException>().With.Message.Contains("Compare its members"));

    private static List<int> Ids(IEnumerable<Book> books) => [.. books.Select(book => book.Id).Order()];

    private static string AsJson<T>(IEnumerable<T> rows) => System.Text.Json.JsonSerializer.Serialize(rows);

    private static Card CardOf(Book book) =>
        new(book.Id, book.Title, book.Shelf?.Room, book.Parts?.ConvertAll(one => new PartCard(one.Code)));

    private static BsonDocument RandomBook(Random random)
    {
        return Some(
            ("title", Text()),
            ("copies", random.Next(4)),
            ("tags", Several(Text)),
            ("shelf", Some(("room", Text()), ("row", 1))),
            ("parts", Several(Item)),
            ("extras", Several(Item)),
            ("byKey", new BsonDocument("k", Item())));

        BsonValue Text() => $"{(char)('a' + random.Next(3))}";
        BsonValue Item() => Some(("code", Text()), ("size", random.Next(2)));
        BsonArray Several(Func<BsonValue> item) => [.. Enumerable.Range(0, random.Next(4)).Select(_ => item())];
        BsonDocument Some(params (string Name, BsonValue Value)[] elements) => new(elements.Where(_ => random.Next(6) > 0)
            .Select(element => new BsonElement(element.Name, random.Next(6) > 0 ? element.Value : BsonNull.Value)));
    }

    // Each value gets one of its names, and now and then a stale value stands under an older one.
    private static BsonValue Respelt(BsonValue value, Random random)
    {
        if (value is not BsonDocument document)
        {
            return value is BsonArray items ? new BsonArray(items.Select(item => Respelt(item, random))) : value;
        }

        var respelt = new BsonDocument();
        foreach (var element in document)
        {
            string[] names = [element.Name, .. Formers.GetValueOrDefault(element.Name, [])];
            var chosen = random.Next(names.Length);
            if (chosen < names.Length - 1 && random.Next(2) == 0)
            {
                respelt[names[^1]] = RandomBook(random).GetValue(element.Name, "a");
            }

            respelt[names[chosen]] = Respelt(element.Value, random);
        }

        return respelt;
    }
}
