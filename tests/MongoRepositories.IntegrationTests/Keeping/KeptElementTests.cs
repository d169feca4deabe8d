using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Keeping;

public class KeptElementTests : KeepingTest
{
    private const string Milk = "{ _id: 1, text: 'milk', priority: 'HIGH' }";

    [Test]
    public void A_flat_entity_is_set_by_path_in_one_command()
    {
        Store("todo", "{ _id: 1, text: 'milk', priority: 'HIGH', note: 'n' }");
        var todos = Keeping<Todo>();
        var todo = todos.FindById(1);
        Meanwhile("todo", "{ $set: { later: 1 } }");

        todos.Save(todo with { Text = "$oat", Note = null });

        Assert.That(Commands.Names, Is.EqualTo(new[] { "update" }));
        var update = Commands.Only("update")["updates"][0]["u"];
        Assert.That(update, Is.EqualTo(BsonDocument.Parse("{ $set: { text: '$oat' }, $unset: { note: 1 } }")));
        AssertStored("todo", "{ _id: 1, text: '$oat', priority: 'HIGH', later: 1 }");
    }

    [Test]
    public async Task Replace_drops_unknown_elements()
    {
        Store("todo", Milk, "{ _id: 2, x: 1 }", "{ _id: 3, x: 1 }");
        var factory = Factory();
        var todos = factory.Create<IMongoRepository<Todo, int>>();

        todos.Replace(new(1, "a"));
        await todos.ReplaceAsync(new(2, "b"));
        factory.Template.Replace(new Todo(3, "c"));

        AssertStored("todo", "{ _id: 1, text: 'a' }", "{ _id: 2, text: 'b' }", "{ _id: 3, text: 'c' }");
    }

    [Test]
    public void A_base_class_keeps_its_own_method_named_like_Replace()
    {
        var todos = Factory(mongo => mongo.UseBaseRepository(typeof(OlderBase<,>))).Create<IOlderTodos>();

        Assert.That(todos.Replace(new Todo(1, "a")).Text, Is.EqualTo("a"));
        Assert.That(Commands.Names, Is.EqualTo(new[] { "insert" }));
    }

    [Test]
    public void Without_the_option_one_warning_names_it()
    {
        Store("todo", Milk, "{ _id: 2, text: 'tea' }", "{ _id: 3, text: 'jam', x: 1 }");
        using var services = new ServiceCollection().AddFakeLogging().BuildServiceProvider();
        var todos = new MongoRepositoryFactory(Database, null, services).Create<IMongoRepository<Todo, int>>();
        var all = todos.FindAll();

        todos.Save(all[1]);
        todos.Replace(all[2]);
        Assert.That(Warnings(), Is.Empty);
        todos.Save(all[0] with { Text = "oat" });
        todos.Save(all[2]);

        Assert.That(Warnings(), Has.Count.EqualTo(1).And.All.Contains("Todo").And.All.Contains("KeepUnknownElements()"));
        Assert.That(Stored("todo")[0].Contains("priority"), Is.False);

        List<string> Warnings() => [.. services.GetFakeLogCollector().GetSnapshot().Where(one => one.Id == 4).Select(one => one.Message)];
    }

    [TestCase("null")]
    [TestCase("5")]
    [TestCase("[{ x: 1 }]")]
    public void An_object_is_written_over_a_value_of_another_type(string stored)
    {
        Store("house", $"{{ _id: 1, address: {stored}, rooms: {stored}, x: 1 }}");

        Keeping<House>().Save(new(1, new("Oslo", new("Bergen")), new() { ["a"] = new("Rome") }));

        AssertStored("house", "{ _id: 1, address: { city: 'Oslo', former: { city: 'Bergen' } }, rooms: { a: { city: 'Rome' } }, x: 1 }");
    }

    [Test]
    public void Dictionaries_lose_removed_keys_and_keep_what_is_inside_the_others()
    {
        var houses = Keeping<House>();
        var rooms = "'a.b': { city: 'A', x: 1 }, '$c': { city: 'C', x: 2 }, '': { city: 'E', '$x': 3, 'y.z': 4, '': 5 }";
        Store("house", $"{{ _id: 1, rooms: {{ {rooms}, gone: {{ x: 4 }} }}, counts: {{ gone: 1 }} }}");
        var house = houses.FindById(1);
        house.Rooms.Remove("gone");

        houses.Save(house with { Counts = new() { ["a.b"] = 1, ["$inc"] = 2, [""] = 3 } });

        const string Counts = "counts: { 'a.b': 1, '$inc': 2, '': 3 }";
        AssertStored("house", $"{{ _id: 1, rooms: {{ {rooms} }}, {Counts} }}");
        houses.Save(houses.FindById(1) with { Rooms = null });
        AssertStored("house", $"{{ _id: 1, {Counts} }}");
    }

    [TestCase(5)]
    [TestCase(14)]
    [TestCase(95)]
    public void Unknown_elements_stay_at_every_depth(int depth)
    {
        var address = Enumerable.Range(0, depth).Aggregate("{ x: 0 }", (inner, level) => $"{{ former: {inner}, x: {level} }}");
        Store("house", $"{{ _id: 1, address: {address} }}");
        var houses = Keeping<House>();

        houses.Save(houses.FindById(1) with { Counts = new() { ["a"] = 1 } });

        AssertStored("house", $"{{ _id: 1, address: {address}, counts: {{ a: 1 }} }}");
    }

    [Test]
    public void A_former_subtypes_members_go_and_an_unknown_marker_stays()
    {
        Store(
            "pet",
            "{ _id: 1, breed: 'pug', friend: { _id: 7, lives: 9, _class: 'Cat', x: 1 }, _class: 'com.acme.Dog', x: 2 }",
            "{ _id: 2, friend: { _id: 8, _class: 'Newt' }, breed: 'koi', _class: 'Fish' }",
            "{ _id: 3, breed: 'pug', _class: 'com.acme.Dog' }",
            "{ _id: 4, breed: 'pug', _class: 'Dog' }");
        var pets = Keeping<Pet>();

        pets.SaveAll([new Cat(1, new Dog(7, null, "lab"), 3), pets.FindById(2), pets.FindById(3), new Pet(4, null)]);

        AssertStored(
            "pet",
            "{ _id: 1, friend: { _id: 7, x: 1, breed: 'lab', _class: 'Dog' }, x: 2, lives: 3, _class: 'Cat' }",
            "{ _id: 2, friend: { _id: 8, _class: 'Newt' }, breed: 'koi', _class: 'Fish' }",
            "{ _id: 3, breed: 'pug', _class: 'com.acme.Dog' }",
            "{ _id: 4 }");
    }

    [Test]
    public void An_extra_elements_member_removes_only_what_it_has_held()
    {
        Store("bag", "{ _id: 1, a: 1, b: 2 }");
        var bags = Keeping<Bag>();
        var bag = bags.FindById(1);
        Meanwhile("bag", "{ $set: { later: 3 } }");

        bag.Rest.Add("c.d", 4).Remove("a");
        bags.Save(bag);
        AssertStored("bag", "{ _id: 1, b: 2, later: 3, 'c.d': 4 }");
        bag.Rest.Remove("c.d");
        bags.Save(bag);
        AssertStored("bag", "{ _id: 1, b: 2, later: 3 }");
    }

    [Test]
    public void A_listeners_edits_are_written()
    {
        Store("todo", Milk);
        using var services = new ServiceCollection().AddSingleton<IEntityListener<Todo>, Editor>().BuildServiceProvider();
        var todos = new MongoRepositoryFactory(Database, mongo => mongo.KeepUnknownElements(), services)
            .Create<IMongoRepository<Todo, int>>();

        todos.Save(todos.FindById(1));

        AssertStored("todo", "{ _id: 1, priority: 'HIGH', length: 4 }");
    }

    [Test]
    public void Versions_are_checked_alone_and_in_a_batch()
    {
        Store("page", "{ _id: 1, version: 1, x: 1 }", "{ _id: 2, version: 5, x: 2 }", "{ _id: 3, x: 3 }");
        var pages = Keeping<Page>();

        Page[] batch = [new(1, 1), new(2, 4), new(3, 0), new(4, 0), new(5, 2)];
        var conflict = Assert.Throws<OptimisticLockingException>(() => pages.SaveAll(batch));
        Assert.Throws<OptimisticLockingException>(() => pages.Save(new(1, 1)));
        pages.Save(new(2, 5));

        Assert.That(conflict.Id, Is.EqualTo(2));
        AssertStored(
            "page",
            "{ _id: 1, version: 2, x: 1 }",
            "{ _id: 2, version: 6, x: 2 }",
            "{ _id: 3, x: 3, version: 1 }",
            "{ _id: 4, version: 1 }");
    }

    [Test]
    public void A_query_filter_hides_a_document_from_a_merge_and_seeds_nothing()
    {
        Store("todo", "{ _id: 1, text: 'milk', note: 'hidden' }");
        var todos = Keeping<Todo>(mongo => mongo.AddQueryFilter<Todo>(_ => todo => todo.Note == null));

        Assert.Throws<DuplicateKeyException>(() => todos.Save(new(1, "oat")));
        todos.Save(new(2, "tea"));

        AssertStored("todo", "{ _id: 1, text: 'milk', note: 'hidden' }", "{ _id: 2, text: 'tea' }");
    }

    [Test]
    public void A_former_element_is_moved()
    {
        Store("person", "{ _id: 1, surname: 'Ek', x: 1 }");
        var people = Keeping<Person>();

        people.Save(people.FindById(1));

        AssertStored("person", "{ _id: 1, x: 1, name: 'Ek' }");
    }

    [Test]
    public void Hidden_and_dangling_pointers_stay_until_they_are_overwritten()
    {
        Store("todo", "{ _id: 1, text: 'a' }", "{ _id: 2, note: 'hidden' }", "{ _id: 3, text: 'c' }");
        Store("board", "{ _id: 1, top: 2, all: [9, 1, 2, 3] }");
        var boards = Keeping<Board>(mongo => mongo.AddQueryFilter<Todo>(_ => todo => todo.Note == null));
        var board = boards.FindById(1);

        boards.Save(board with { All = [board.All[0]] });
        AssertStored("board", "{ _id: 1, top: 2, all: [9, 1, 2] }");
        boards.Save(board with { Top = board.All[1] });
        boards.Save(boards.FindById(1) with { Top = null });
        AssertStored("board", "{ _id: 1, all: [9, 1, 2, 3] }");
    }

    [Test]
    public void An_entity_that_was_read_in_part_is_refused_and_so_is_its_copy()
    {
        Store("todo", "{ _id: 1, text: 'milk', note: 'n', x: 1 }");
        Func<ITodos, Todo>[] reads =
        [
            todos => todos.Texts()[0],
            todos => todos.Projected()[0],
            todos => todos.AsQueryable().Select(todo => new Todo(todo.Id, todo.Text, null)).First(),
        ];
        foreach (var read in reads)
        {
            var todos = Factory().Create<ITodos>();
            var partial = read(todos);

            Assert.That(() => todos.Save(partial), Throws.InvalidOperationException.With.Message.Contains("FindById"));
            Assert.Throws<InvalidOperationException>(() => todos.SaveAll([partial with { Text = "oat" }]));
            todos.Save(todos.Matched()[0] with { Text = "milk" });
        }

        AssertStored("todo", "{ _id: 1, text: 'milk', note: 'n', x: 1 }");
    }

    public record Todo(int Id, string Text, string Note = null);

    public record Address(string City, Address Former = null);

    public record House(int Id, Address Address, Dictionary<string, Address> Rooms, Dictionary<string, int> Counts = null);

    public record Pet(int Id, Pet Friend);

    public record Dog(int Id, Pet Friend, string Breed) : Pet(Id, Friend);

    public record Cat(int Id, Pet Friend, int Lives) : Pet(Id, Friend);

    public record Page(int Id, [Version] int Version);

    public record Person(int Id, [FormerName("surname")] string Name);

    public record Board(int Id, [DocumentReference] Todo Top, [DocumentReference] List<Todo> All);

    public class Bag
    {
        public int Id { get; set; }

        [BsonExtraElements]
        public BsonDocument Rest { get; set; }
    }

    public interface ITodos : IMongoRepository<Todo, int>
    {
        [Query("{}", Fields = "{ Text: 1 }")] List<Todo> Texts();
        [Aggregation("{ $unset: 'note' }")] List<Todo> Projected();
        [Aggregation("{ $match: { Text: 'milk' } }")] List<Todo> Matched();
    }

    public interface IOlderTodos : ICrudRepository<Todo, int>
    {
        Todo Replace(Todo entity);
    }

    public class OlderBase<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context)
        where T : class
    {
        public new Task<T> ReplaceAsync(T entity, CancellationToken cancellationToken = default) => InsertAsync(entity, cancellationToken);
    }

    private sealed class Editor : IEntityListener<Todo>
    {
        public ValueTask BeforeSaveAsync(Todo entity, BsonDocument document, CancellationToken cancellationToken)
        {
            document.Add("length", entity.Text.Length).Remove("text");
            return default;
        }
    }
}
