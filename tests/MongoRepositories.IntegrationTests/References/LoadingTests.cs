using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.References;

public sealed class LoadingTests(Way way) : BothWaysTest(way)
{
    private static readonly Dish Soup = new(1, "Soup"), Pie = new(3, "Pie");
    private static readonly Category Tea = new(1, "Tea", new(1, "Food"));

    private IEnumerable<string> CollectionsRead => Commands.All.Select(command => command[0].ToString());

    [SetUp]
    public void StoreTargets()
    {
        Store("dish", "{ _id: 1, name: 'Soup' }", "{ _id: 3, name: 'Pie' }");
        Store("department", "{ _id: 1, name: 'Food' }");
        Store("category", "{ _id: 1, name: 'Tea', department: 1 }");
    }

    [Test]
    public async Task A_reference_stores_a_pointer_and_does_not_save_its_target()
    {
        await Save(Repository<Article, int>(), new Article(1, Tea with { Name = "changed" }));
        await Save(Repository<Product, int>(), new Product(1, Tea) { Shelves = [Tea] });

        AssertStored("article", "{ _id: 1, category: { $ref: 'category', $id: 1 } }");
        AssertStored("product", "{ _id: 1, category: 1, shelves: [1] }");
        Assert.That(await Find(Repository<Article, int>(), 1), Is.EqualTo(new Article(1, Tea)));
    }

    [Test]
    public async Task Fifty_menus_and_their_dishes_take_two_queries_and_keep_order_and_repeats()
    {
        var menus = Repository<Menu, int>();
        await SaveAll(menus, [.. Enumerable.Range(1, 50).Select(id => new Menu(id, [Pie, Soup, Pie]))]);
        Commands.Clear();

        var found = await FindAll(menus);

        Assert.That(found.Select(menu => menu.Dishes), Has.Exactly(50).EqualTo(new[] { Pie, Soup, Pie }));
        Assert.That(CollectionsRead, Is.EqualTo(new[] { "menu", "dish" }));
    }

    [Test]
    public async Task Each_level_takes_one_command_however_many_targets_it_has()
    {
        var ids = Enumerable.Range(2, 150).ToList();
        Store("category", ids.Select(id => $"{{ _id: {id}, department: 1 }}"));
        Store("product", $"{{ _id: 1, category: 1, shelves: [{string.Join(',', ids)}] }}");

        var product = await Find(Repository<Product, int>(), 1);

        Assert.That(product.Shelves.Select(shelf => shelf.Department.Name), Has.Exactly(150).EqualTo("Food"));
        Assert.That(CollectionsRead, Is.EqualTo(new[] { "product", "category", "department" }));
    }

    [Test]
    public async Task References_load_in_embedded_objects_and_in_any_collection()
    {
        var banquets = Repository<Banquet, int>();
        await Save(banquets, new Banquet
        {
            Id = 1,
            Starter = new(Soup),
            Courses = [new(Pie)],
            ByGuest = new() { ["ann"] = new(Soup) },
            Array = [Pie],
            Immutable = [Soup],
            Themes = [Tea],
        });
        Commands.Clear();

        var found = await Find(banquets, 1);

        Assert.That(
            new[] { found.Starter.Dish, found.Courses[0].Dish, found.ByGuest["ann"].Dish, found.Array[0], found.Immutable[0] },
            Is.EqualTo(new[] { Soup, Pie, Soup, Pie, Soup }));
        Assert.That(found.Themes.Contains(Tea), "the set must hash its items with their own references loaded");
        Assert.That(CollectionsRead, Is.EquivalentTo(new[] { "banquet", "dish", "category", "department" }));
    }

    [Test]
    public async Task A_reference_to_a_base_type_loads_each_subtype_with_its_own_references()
    {
        Vessel[] vessels = [new Ferry(1, Soup), new Tug(2)];
        await SaveAll(Repository<Vessel, int>(), vessels);
        var docks = Repository<Dock, int>();
        await SaveAll(docks, new Dock(1, [.. vessels], new Tug(2)), new Dock(2, [], new Tug(1)));

        var found = await FindAll(docks);

        Assert.That(found[0].Moored, Is.EqualTo(vessels));
        Assert.That(found.Select(dock => dock.Tug), Is.EqualTo(new[] { new Tug(2), null }));
    }

    [Test]
    public async Task One_document_can_be_referred_to_as_two_unrelated_classes()
    {
        Store("recipe", "{ _id: 1, dish: 1, label: 1 }");

        Assert.That(await Find(Repository<Recipe, int>(), 1), Is.EqualTo(new Recipe(1, Soup, new DishLabel(1))));
    }

    [Test]
    public async Task A_cycle_loads_each_document_once_in_whichever_form_its_hex_id_is_stored()
    {
        string a = new('a', 24), b = new('b', 24);
        Store("person", $"{{ _id: '{a}', friend: '{b}' }}", $"{{ _id: ObjectId('{b}'), friend: ObjectId('{a}') }}");

        var person = await Find(Repository<Person, string>(), a);

        Assert.That(person.Friend.Id, Is.EqualTo(b));
        Assert.That(person.Friend.Friend, Is.SameAs(person));
        Assert.That(Commands.Names, Has.Count.EqualTo(2));
    }

    [Test]
    public async Task New_entities_can_refer_to_each_other_in_one_batch_but_not_to_one_that_is_not_saved()
    {
        var (people, ann, bob) = (Repository<Person, string>(), new Person(), new Person());
        (ann.Friend, bob.Friend) = (bob, ann);

        var error = Assert.ThrowsAsync<MappingException>(() => Save(people, ann));
        await SaveAll(people, ann, bob);

        Assert.That(error.Message, Does.Contain("'friend'").And.Contain("Save that first"));
        Assert.That((await Find(people, ann.Id)).Friend.Id, Is.EqualTo(bob.Id));
    }

    [Test]
    public async Task A_dangling_or_hidden_target_is_null_or_left_out()
    {
        Store("category", "{ _id: 2, name: 'Hidden' }");
        Store("product", "{ _id: 1, category: 99, shelves: [2, 1, 99] }", "{ _id: 2, category: 2 }");
        var products = Repository<Product, int>(builder => builder.AddQueryFilter<Category>(_ => category => category.Name != "Hidden"));

        var found = await FindAll(products);

        Assert.That(found.Select(product => product.Category), Is.All.Null);
        Assert.That(found[0].Shelves, Is.EqualTo(new[] { Tea }));

        // A save stores what the object holds, while an update leaves the pointers alone.
        await Save(products, found[0]);
        await products.PatchAsync(2, new { Shelves = new List<Category> { Tea } });
        AssertStored("product", "{ _id: 1, shelves: [1] }", "{ _id: 2, category: 2, shelves: [1] }");
    }

    [Test]
    public async Task A_set_whose_items_are_not_told_apart_by_id_is_an_error_rather_than_one_item()
    {
        Store("buffet", "{ _id: 1, byId: [1] }", "{ _id: 2, byName: [1, 3] }");
        var buffets = Repository<Buffet, int>();

        Assert.That((await Find(buffets, 1)).ById, Is.EqualTo(new[] { Soup }));
        var error = Assert.ThrowsAsync<MappingException>(() => Find(buffets, 2));

        Assert.That(error.Message, Does.Contain("Buffet.ByName").And.Contain("list"));
    }

    [Test]
    public async Task Either_attribute_reads_either_form_but_not_a_pointer_into_another_collection()
    {
        Store("article", "{ _id: 1, category: 1 }", "{ _id: 2, category: { $ref: 'dish', $id: 1 } }");
        Store("product", "{ _id: 1, category: { $ref: 'category', $id: NumberLong(1) } }");
        var articles = Repository<Article, int>();

        Assert.That((await Find(articles, 1)).Category, Is.EqualTo(Tea));
        Assert.That((await Find(Repository<Product, int>(), 1)).Category, Is.EqualTo(Tea));
        Assert.That(Assert.ThrowsAsync<MappingException>(() => Find(articles, 2)).Message, Does.Contain("another collection"));
    }

    [Test]
    public async Task Streams_pages_updates_deletes_and_LINQ_load_references_too()
    {
        Store("product", Enumerable.Range(1, 150).Select(id => $"{{ _id: {id}, category: 1 }}"));
        var (products, template) = (Repository<Product, int>(), Factory().Template);

        var streamed = await template.StreamAsync(FilterDefinition<Product>.Empty).ToListAsync();
        Assert.That(streamed.Select(product => product.Category), Has.Exactly(150).EqualTo(Tea));
        Assert.That(CollectionsRead.Count(name => name == "category"), Is.EqualTo(1 + Commands.Named("getMore").Count));

        Product[] others =
        [
            products.FindAll(PageRequest.Of(1, 10)).Content[0],
            products.AsQueryable().First(),
            products.UpdateById(1, Builders<Product>.Update.Push(product => product.Shelves, Tea)),
            await template.FindAndRemoveAsync(FilterDefinition<Product>.Empty),
        ];
        Assert.That(others.Select(product => product.Category), Is.All.EqualTo(Tea));
        Assert.That(others[2].Shelves, Is.EqualTo(new[] { Tea }));
    }

    [Test]
    public async Task Listeners_replace_referenced_entities_on_every_level()
    {
        Services.AddSingleton<IEntityListener<Category>, Shouter>().AddSingleton<IEntityListener<Department>, Shouter>();
        Store("article", "{ _id: 1, category: 1 }");

        var article = await Find(Repository<Article, int>(), 1);

        Assert.That(article.Category, Is.EqualTo(new Category(1, "Tea!", new(1, "Food!"))));
    }

    [Test]
    public async Task References_are_looked_up_inside_the_callers_transaction()
    {
        var factory = Factory();
        var menus = factory.Create<IMongoRepository<Menu, int>>();
        Menu? found = null;

        Assert.ThrowsAsync<FormatException>(() => factory.Transactions.RunAsync(async token =>
        {
            await Save(menus, new Menu(1, [await factory.Template.SaveAsync(new Dish(9, "Stew"), token)]));
            found = await Find(menus, 1);
            throw new FormatException();
        }));

        Assert.That(found.Dishes, Is.EqualTo(new[] { new Dish(9, "Stew") }));
        Assert.That(await FindAll(menus), Is.Empty);
        Assert.That(Stored("dish"), Has.Count.EqualTo(2));
    }

    private sealed class Shouter : IEntityListener<Category>, IEntityListener<Department>
    {
        public ValueTask<Category> AfterConvertAsync(Category entity, CancellationToken cancellationToken) =>
            new(entity with { Name = entity.Name + "!" });

        public ValueTask<Department> AfterConvertAsync(Department entity, CancellationToken cancellationToken) =>
            new(entity with { Name = entity.Name + "!" });
    }
}
