using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Keeping;

public class KeptItemTests : KeepingTest
{
    private const string A = "{ sku: 'a', count: 1, x: 1 }", B = "{ sku: 'b', count: 1, x: 2 }", C = "{ sku: 'c', count: 1 }";

    [Test]
    public void Items_are_followed_when_moved_changed_added_and_removed()
    {
        Store("cart", $"{{ _id: 1, items: [{A}, {B}, {C}] }}");
        var carts = Keeping<Cart>();
        var cart = carts.FindById(1);
        Meanwhile("cart", "{ $set: { 'items.0.x': 7, 'items.2.later': 3 } }");

        (cart.Items[0].Sku, cart.Items[0].Count) = ("z", 9);
        cart.Items = [cart.Items[2], new() { Sku = "new", Count = 1 }, null, cart.Items[0]];
        carts.Save(cart);

        Assert.That(Commands.Names, Is.EqualTo(new[] { "update" }));
        const string Items = "{ sku: 'c', count: 1, later: 3 }, { sku: 'new', count: 1 }, null, { sku: 'z', count: 9, x: 7 }";
        AssertStored("cart", $"{{ _id: 1, items: [{Items}] }}");
    }

    [Test]
    public void Equal_items_keep_their_own_elements()
    {
        const string Second = "{ sku: 'a', count: 1, y: 2 }", Third = "{ sku: 'a', count: 1 }";
        Store("cart", $"{{ _id: 1, items: [{A}, {Second}, {Third}] }}");
        var carts = Keeping<Cart>();
        var cart = carts.FindById(1);

        cart.Items.Reverse();
        carts.Save(cart);
        AssertStored("cart", $"{{ _id: 1, items: [{Third}, {Second}, {A}] }}");
        cart.Items.RemoveRange(1, 2);
        carts.Save(cart);
        AssertStored("cart", $"{{ _id: 1, items: [{Third}] }}");
    }

    [Test]
    public void A_copy_of_a_record_is_followed_and_a_second_copy_is_not()
    {
        Store("order", $"{{ _id: 1, lines: [{A}, {B}] }}");
        var orders = Keeping<Order>();
        var order = orders.FindById(1);
        var (a, b) = (order.Lines[0], order.Lines[1]);

        orders.Save(order with { Lines = [b with { Count = 3 }, b, a with { Count = 5 }] });

        AssertStored("order", $"{{ _id: 1, lines: [{{ sku: 'b', count: 3 }}, {B}, {{ sku: 'a', count: 5, x: 1 }}] }}");
    }

    [Test]
    public void An_item_takes_its_elements_to_another_document()
    {
        Store("order", $"{{ _id: 1, lines: [{A}] }}", $"{{ _id: 2, lines: [{B}] }}");
        var orders = Keeping<Order>();
        var line = orders.FindById(1).Lines[0];

        orders.SaveAll([new(1, []), new(2, [line])]);

        AssertStored("order", "{ _id: 1, lines: [] }", $"{{ _id: 2, lines: [{A}] }}");
    }

    [Test]
    public void Items_that_were_never_loaded_are_matched_by_id_or_by_their_values()
    {
        Store("order", $"{{ _id: 1, lines: [{A}, {B}] }}");
        Store("tree", "{ _id: 1, children: [{ _id: 2, name: 'a', x: 2, children: [{ _id: 4, x: 4 }] }, { _id: 3, x: 3 }] }");

        Keeping<Order>().Save(new(1, [new("c", 1), new("a", 1)]));
        Keeping<Tree>().Save(new(1, null, [new(5, null, null), new(2, null, [new(4, "d", null)])]));

        AssertStored("order", $"{{ _id: 1, lines: [{C}, {A}] }}");
        AssertStored("tree", "{ _id: 1, children: [{ _id: 5 }, { _id: 2, x: 2, children: [{ _id: 4, x: 4, name: 'd' }] }] }");
    }

    [Test]
    public void A_deep_tree_and_a_long_list_keep_what_was_loaded()
    {
        var deep = Enumerable.Range(2, 40).Aggregate("{ _id: 99, x: 0 }", (inner, id) => $"{{ _id: {id}, children: [{inner}], x: {id} }}");
        var many = string.Join(", ", Enumerable.Range(1, 1500).Select(id => $"{{ _id: {id}, x: {id} }}"));
        string[] documents = [$"{{ _id: 1, children: [{deep}] }}", $"{{ _id: 2, children: [{many}] }}"];
        Store("tree", documents);
        var trees = Keeping<Tree>();

        trees.SaveAll(trees.FindAll());

        AssertStored("tree", documents);
    }

    [Test]
    public async Task Every_way_of_loading_remembers_the_items()
    {
        Store("shop", "{ _id: 1, cart: 1 }");
        Store("cart", $"{{ _id: 1, items: [{A}] }}");
        var template = Factory().Template;
        Func<Task<Cart>>[] loads =
        [
            () => Task.FromResult(template.AsQueryable<Cart>().First()),
            () => Task.FromResult(template.AsQueryable<Cart>().Select(cart => new { cart.Id, Whole = cart }).First().Whole),
            () => template.FindAndModifyAsync(Builders<Cart>.Filter.Empty, Builders<Cart>.Update.Max(cart => cart.Items[0].Count, 1)),
            () => template.StreamAsync(Builders<Cart>.Filter.Empty).FirstAsync().AsTask(),
            async () => (await template.FindByIdAsync<Shop>(1)).Cart,
        ];
        foreach (var load in loads)
        {
            var cart = await load();
            cart.Items[0].Count++;
            await template.SaveAsync(cart);
        }

        AssertStored("cart", "{ _id: 1, items: [{ sku: 'a', count: 6, x: 1 }] }");
    }

    public record Line(string Sku, int Count);

    public record Order(int Id, List<Line> Lines);

    public record Tree(int Id, string Name, List<Tree> Children);

    public record Shop(int Id, [DocumentReference] Cart Cart);

    public class Item
    {
        public string Sku { get; set; }

        public int Count { get; set; }
    }

    public class Cart
    {
        public int Id { get; set; }

        public List<Item> Items { get; set; }
    }
}
