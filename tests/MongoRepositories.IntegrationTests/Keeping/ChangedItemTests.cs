namespace MongoRepositories.IntegrationTests.Keeping;

/// <summary>List items without an id, where the object alone does not lead to the stored item.</summary>
public class ChangedItemTests : KeepingTest
{
    [Test]
    public void A_changed_item_keeps_what_it_got_after_the_load_and_a_new_one_gets_nothing()
    {
        var (lists, list) = Load<Item>("{ sku: 'a', count: 1 }, { sku: 'b', count: 1 }");
        Meanwhile("holder", "{ $set: { 'items.0.x': 1, 'items.1.x': 2 } }");

        list.Items[0].Count = 2;
        lists.Save(list with { Items = [new() { Sku = "c", Count = 1 }, list.Items[0]] });

        AssertItems("{ sku: 'c', count: 1 }, { sku: 'a', count: 2, x: 1 }");
    }

    [Test]
    public void A_copy_without_strings_is_followed_by_the_id_that_it_holds()
    {
        var (lists, list) = Load<Line>("{ productId: 1, count: 2, x: 1 }, { productId: 3, count: 4, x: 2 }");

        lists.Save(list with { Items = [list.Items[1] with { Count = 9 }, new(8, 2)] });

        AssertItems("{ productId: 3, count: 9, x: 2 }, { productId: 8, count: 2 }");
    }

    [Test]
    public void Items_with_the_same_labels_are_not_taken_for_each_other()
    {
        var (lists, list) = Load<Line>("{ productId: 1, count: 1, x: 1 }, { productId: 1, count: 2, x: 2 }, { productId: 2, x: 3 }");

        lists.Save(list with { Items = [new(1, 3), new(2, 4), new(2, 5)] });

        AssertItems("{ productId: 1, count: 3 }, { productId: 2, count: 4 }, { productId: 2, count: 5 }");
    }

    [Test]
    public void A_copy_of_numbers_alone_is_followed_by_its_place()
    {
        var (lists, list) = Load<Point>("{ a: 1, b: 2, x: 1 }, { a: 3, b: 4, x: 2 }, { a: 5, b: 6, x: 3 }");

        list = lists.Save(list with { Items = [list.Items[0] with { B = 9 }, list.Items[1], new(7, 8)] });
        AssertItems("{ a: 1, b: 9, x: 1 }, { a: 3, b: 4, x: 2 }, { a: 7, b: 8 }");
        lists.Save(list with { Items = [list.Items[2], list.Items[1], list.Items[0] with { A = 0 }] });
        AssertItems("{ a: 7, b: 8 }, { a: 3, b: 4, x: 2 }, { a: 0, b: 9, x: 1 }");
    }

    [Test]
    public void A_second_save_looks_for_an_item_by_what_the_first_one_stored()
    {
        var (lists, list) = Load<Item>("{ sku: 'a', count: 1, x: 1 }, { sku: 'a', count: 2, x: 2 }");

        (list.Items[0].Count, list.Items[1].Count) = (2, 1);
        lists.Save(list);
        Meanwhile("holder", "{ $set: { 'items.0.x': 9 } }");
        lists.Save(list);

        AssertItems("{ sku: 'a', count: 2, x: 9 }, { sku: 'a', count: 1, x: 2 }");
    }

    [Test]
    public void An_item_is_found_under_former_names()
    {
        var (lists, list) = Load<Renamed>("{ name: 'a', x: 1 }, { name: 'b', x: 2 }, { name: 'c' }");
        Meanwhile("holder", "{ $set: { 'items.0.x': 7, 'items.2.x': 3 } }");

        lists.Save(list);

        AssertItems("{ x: 7, title: 'a' }, { x: 2, title: 'b' }, { x: 3, title: 'c' }");
    }

    [Test]
    public void Reading_a_former_name_does_not_hide_the_unknown_elements_after_it()
    {
        var (lists, list) = Load<Renamed>("{ name: 'a', x: 1 }");

        lists.Save(new(2, list.Items));

        Assert.That(Stored("holder")[1]["items"][0]["x"].AsInt32, Is.EqualTo(1));
    }

    [Test]
    public void An_edited_item_keeps_its_server_managed_member()
    {
        var (lists, list) = Load<Comment>("{ text: 'a', likes: 1 }");
        Meanwhile("holder", "{ $inc: { 'items.0.likes': 1 } }");

        list.Items[0].Text = "b";
        lists.Save(list);

        AssertItems("{ text: 'b', likes: 2 }");
    }

    private (IMongoRepository<Holder<T>, int> Lists, Holder<T> List) Load<T>(string items)
    {
        Store("holder", $"{{ _id: 1, items: [{items}] }}");
        var lists = Keeping<Holder<T>>();
        return (lists, lists.FindById(1));
    }

    private void AssertItems(string items) => AssertStored("holder", $"{{ _id: 1, items: [{items}] }}");

    public record Holder<T>(int Id, List<T> Items);

    public record Line(int ProductId, int Count);

    public record Renamed([FormerName("name")] string Title);

    public record struct Point(int A, int B);

    public class Item
    {
        public string Sku { get; set; }

        public int Count { get; set; }
    }

    public class Comment
    {
        public string Text { get; set; }

        [ServerManaged] public int Likes { get; set; }
    }
}
