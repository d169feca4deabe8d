using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.References;

public sealed class QueryTests : DatabaseTest
{
    private static readonly Category Tea = new(1, "Tea", new(1, "Food")), Toys = new(2, "Toys", new(2, "Play"));
    private static readonly Category Nameless = new(3, null), Gone = new(99, "Tea");

    // The category of the entities 1 to 5.
    private static readonly Category?[] Categories = [Tea, Toys, Nameless, Gone, null];

    private MongoRepositoryFactory _factory;

    [SetUp]
    public async Task StoreTargets()
    {
        _factory = new MongoRepositoryFactory(Database);
        await _factory.Template.InsertAllAsync([Tea.Department, Toys.Department]);
        await _factory.Template.InsertAllAsync([Tea, Toys, Nameless]);
    }

    [Test]
    public Task Methods_of_a_generic_interface_query_through_a_DocumentReference() => CheckMethods(Products(), product => product.Id);

    [Test]
    public Task Methods_of_a_generic_interface_query_through_a_DBRef() => CheckMethods(Articles(), article => article.Id);

    [Test]
    public void A_condition_on_a_list_holds_for_some_item_and_a_denial_for_every_item()
    {
        var products = Shelved();

        using var all = Assert.EnterMultipleScope();
        Assert.That(Ids(products.FindByShelvesContaining(Toys)), Is.EqualTo("12"));
        Assert.That(Ids(products.FindByShelvesId(1)), Is.EqualTo("13"));
        Assert.That(Ids(products.FindByShelvesName("Tea")), Is.EqualTo("13"));
        Assert.That(Ids(products.FindByShelvesNameNot("Tea")), Is.EqualTo("24"));
        Assert.That(Ids(products.FindByShelvesNameIsNull()), Is.EqualTo("3"));
        Assert.That(Ids(products.FindByShelvesNameIsNotNull()), Is.EqualTo("124"));
        Assert.That(Ids(products.FindByShelvesNameIsNotEmpty()), Is.EqualTo("124"));
        Assert.That(Ids(products.FindByShelvesDepartmentNameIsNull()), Is.EqualTo("3"));
        Assert.That(Ids(products.FindByShelvesDepartmentNameNot("Play")), Is.EqualTo("34"));
    }

    [Test]
    public void A_condition_cannot_see_a_target_that_a_query_filter_hides()
    {
        Products();
        var products = new MongoRepositoryFactory(Database, builder => builder.AddQueryFilter<Category>(_ => category => category.Id != 1))
            .Create<IProducts>();

        Assert.That(products.FindByCategoryName("Tea"), Is.Empty);
        Assert.That(Ids(products.FindByCategoryNameNot("Tea")), Is.EqualTo("12345"));
    }

    [Test]
    public void The_collation_of_a_method_applies_to_its_condition_on_a_target()
    {
        var products = Products();

        Assert.That(Ids(products.GetByCategoryName("TEA")), Is.EqualTo("1"));
        Assert.That(products.GetByCategoryName("TEA", new Collation("en")), Is.Empty);
    }

    [Test]
    public void A_condition_on_the_id_reads_no_target_and_one_on_a_property_reads_only_ids()
    {
        var products = Products();
        Commands.Clear();

        products.FindByCategoryId(99);
        Assert.That(Commands.All[0][0].AsString, Is.EqualTo("product"));
        Commands.Clear();
        products.CountByCategoryName("Tea");

        Assert.That(Commands.Names, Is.EqualTo(new[] { "find", "aggregate" }));
        Assert.That(Commands.Only("find")["projection"], Is.EqualTo(new BsonDocument("_id", 1)));
    }

    [Test]
    public void Pointers_and_ids_match_whether_their_hex_is_stored_as_text_or_as_an_ObjectId()
    {
        var hex = new string('a', 24);
        Database.GetCollection<BsonDocument>("person").InsertMany(
        [
            new() { ["_id"] = hex, ["friend"] = "x" },
            new() { ["_id"] = "text", ["friend"] = hex },
            new() { ["_id"] = "objectId", ["friend"] = ObjectId.Parse(hex) },
        ]);
        var people = _factory.Create<IPeople>();

        Assert.That(people.FindByFriend(new() { Id = hex }).Select(person => person.Id), Is.EquivalentTo(new[] { "text", "objectId" }));
        Assert.That(people.FindByFriendFriendId("x").Select(person => person.Id), Is.EquivalentTo(new[] { "text", "objectId" }));
        Assert.That(Assert.Throws<ArgumentException>(() => people.FindByFriend(new())).Message, Does.Contain("Save it first"));
    }

    [Test]
    public void Lambdas_compare_a_reference_or_its_id()
    {
        var (products, articles) = (Products(), Articles());
        int[] wanted = [1, 99];

        using var all = Assert.EnterMultipleScope();
        Assert.That(Ids(products.FindAll(product => product.Category.Id == 2)), Is.EqualTo("2"));
        Assert.That(Ids(products.FindAll(product => wanted.Contains(product.Category.Id))), Is.EqualTo("14"));
        Assert.That(Ids(products.FindAll(product => product.Category.Id == product.Id)), Is.EqualTo("123"));
        Assert.That(Ids(products.FindAll(product => product.Category == Toys)), Is.EqualTo("2"));
        Assert.That(Ids(products.FindAll(product => product.Category == null)), Is.EqualTo("5"));
        Assert.That(
            products.AsQueryable().Where(product => product.Id < 5).OrderByDescending(product => product.Category.Id)
                .Select(product => product.Category.Id).ToList(),
            Is.EqualTo(new[] { 99, 3, 2, 1 }));
        Assert.That(articles.FindOne(article => article.Category.Id == 2).Id, Is.EqualTo(2));
    }

    [Test]
    public void Lambdas_look_into_a_list_of_references()
    {
        var products = Shelved();

        using var all = Assert.EnterMultipleScope();
        Assert.That(Ids(products.FindAll(product => product.Shelves.Any(shelf => shelf.Id == 2))), Is.EqualTo("12"));
        Assert.That(Ids(products.FindAll(product => product.Shelves.Any(shelf => shelf.Id > 1 && shelf.Id != 2))), Is.EqualTo("3"));
        Assert.That(Ids(products.FindAll(product => product.Shelves.Contains(Tea))), Is.EqualTo("13"));
    }

    [Test]
    public void A_lambda_on_another_property_of_a_target_says_what_to_do_instead()
    {
        var error = Assert.Catch<NotSupportedException>(() => Products().FindAll(product => product.Category.Name == "Tea"));

        Assert.That(error.Message, Does.Contain("Category.Name is behind a reference").And.Contain("derived query"));
    }

    private static async Task CheckMethods<T>(ICategorized<T> repository, Func<T, int> id)
        where T : class
    {
        string Of(IEnumerable<T> found) => string.Concat(found.Select(id).Order());

        Assert.That(Of(await repository.FindByCategoryNameAsync("Tea")), Is.EqualTo("1"));
        using var all = Assert.EnterMultipleScope();
        Assert.That(Of(repository.FindByCategory(Toys)), Is.EqualTo("2"));
        Assert.That(Of(repository.FindByCategory(null)), Is.EqualTo("5"));
        Assert.That(Of(repository.FindByCategoryId(99)), Is.EqualTo("4"));
        Assert.That(Of(repository.FindByCategoryIn([Tea, Nameless])), Is.EqualTo("13"));
        Assert.That(Of(repository.FindByCategoryNot(Tea)), Is.EqualTo("2345"));
        Assert.That(Of(repository.FindByCategoryIsNull()), Is.EqualTo("5"));
        Assert.That(Of(repository.FindByCategoryName("nothing")), Is.Empty);
        Assert.That(Of(repository.FindByCategoryName(null)), Is.EqualTo("345"));
        Assert.That(Of(repository.FindByCategoryNameIsNotNull()), Is.EqualTo("12"));
        Assert.That(Of(repository.FindByCategoryNameNot("Tea")), Is.EqualTo("2345"));
        Assert.That(Of(repository.FindByCategoryNameNotIn(["Tea", "Toys"])), Is.EqualTo("345"));
        Assert.That(Of(repository.FindByCategoryNameNotContaining("oy")), Is.EqualTo("1345"));
        Assert.That(Of(repository.FindByCategoryNameStartingWithIgnoreCaseOrId("t", 5)), Is.EqualTo("125"));
        Assert.That(Of(repository.FindByCategoryDepartmentName("Play")), Is.EqualTo("2"));
        Assert.That(Of(repository.FindByCategoryDepartmentNameNot("Play")), Is.EqualTo("1345"));
        Assert.That(Of(repository.FindByCategoryDepartmentId(1)), Is.EqualTo("1"));
        Assert.That(repository.FindByCategoryName("Toys", PageRequest.Of(0, 1)).TotalElements, Is.EqualTo(1));
        Assert.That(repository.DeleteByCategoryName("nothing"), Is.Zero);
        Assert.That(repository.DeleteByCategoryName("Tea"), Is.EqualTo(1));
        Assert.That(Of(repository.FindAll()), Is.EqualTo("2345"));
    }

    private static string Ids(IEnumerable<Product> products) => string.Concat(products.Select(product => product.Id).Order());

    private IProducts Products() => Filled<IProducts, Product>(Categories.Select((category, index) => new Product(index + 1, category)));

    private IArticles Articles() => Filled<IArticles, Article>(Categories.Select((category, index) => new Article(index + 1, category)));

    private IProducts Shelved() => Filled<IProducts, Product>(
        new List<Category>[] { [Tea, Toys], [Toys], [Tea, Nameless], [] }
            .Select((shelves, index) => new Product(index + 1, null) { Shelves = shelves }));

    private TRepository Filled<TRepository, T>(IEnumerable<T> entities)
        where TRepository : class, IMongoRepository<T, int>
        where T : class
    {
        var repository = _factory.Create<TRepository>();
        repository.InsertAll(entities);
        return repository;
    }
}
