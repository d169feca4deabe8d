using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Mapping;

public class FormerNameUpdateTests : FormerNameTest
{
    [TestCase("name: 'a', label: 'b'", "{ $set: { title: 'c' } }", "title: 'c'")]
    [TestCase("title: 'a', name: 'b'", "{ $unset: { title: 1 } }", "")]
    [TestCase("count: 5", "{ $inc: { copies: 2 } }", "copies: 7")]
    [TestCase("copies: 1, count: 5", "{ $mul: { copies: 2 } }", "copies: 2")]
    [TestCase("", "{ $inc: { copies: 2 } }", "copies: 2")]
    [TestCase("count: 5, name: 'a'", "{ $max: { copies: 2 }, $unset: { title: 1 } }", "copies: 5")]
    [TestCase("marks: ['a']", "{ $push: { tags: '$b' } }", "tags: ['a', '$b']")]
    [TestCase("marks: ['a']", "{ $addToSet: { tags: { $each: ['a', 'b', 'b'] } } }", "tags: ['a', 'b']")]
    [TestCase("marks: ['a', 'b']", "{ $pull: { tags: 'a' } }", "marks: ['b']")]
    [TestCase("pieces: [{ sku: 'a' }, { code: 'b', sku: 'a' }]", "{ $pull: { parts: { code: 'a' } } }",
        "pieces: [{ code: 'b', sku: 'a' }]")]
    [TestCase("place: { row: 1, hall: 'a' }", "{ $set: { 'shelf.room': 'b' } }", "shelf: { row: 1, room: 'b' }")]
    [TestCase("place: { hall: 'a' }", "{ $inc: { 'shelf.row': 1 } }", "shelf: { hall: 'a', row: 1 }")]
    [TestCase("place: { row: 1, hall: 'a' }", "{ $unset: { 'shelf.room': 1 } }", "place: { row: 1 }")]
    [TestCase("extras: [{ sku: 'a' }]", "{ $set: { 'extras.$[].code': 'b' } }", "extras: [{ code: 'b' }]")]
    [TestCase("name: 'a'", "{ $rename: { name: 'title' } }", "title: 'a'")]
    public void An_update_neither_loses_nor_brings_back_the_old_value(string stored, string update, string expected)
    {
        Put("book", $"{{ _id: 1, {stored} }}");

        Books.UpdateById(1, update);

        AssertStored("book", $"{{ _id: 1, {expected} }}");
    }

    [TestCase("{ $set: { 'parts.0.size': 1 } }", "pipeline")]
    [TestCase("{ $push: { tags: { $each: ['a'], $slice: 1 } } }", "pipeline")]
    [TestCase("{ $inc: { copies: 1 }, $pull: { tags: 'a' } }", "pipeline")]
    [TestCase("{ $rename: { title: 'other' } }", "pipeline")]
    [TestCase("{ $addToSet: { extras: { code: 'a' } } }", "whole items")]
    public void An_update_that_cannot_be_made_right_is_refused(string update, string cure)
    {
        Assert.That(() => Books.UpdateById(1, update), Throws.TypeOf<NotSupportedException>().With.Message.Contains(cure));
        Assert.That(Commands.Names, Is.Empty);
    }

    [Test]
    public void A_patch_merges_into_the_former_element()
    {
        Put("book", "{ _id: 1, name: 'a', place: { hall: 'h', row: 1 } }");

        Books.Patch(1, new { Title = "b", Shelf = new { Row = 2 } });

        AssertStored("book", "{ _id: 1, title: 'b', shelf: { hall: 'h', row: 2 } }");
    }

    [Test]
    public async Task The_positional_operator_and_array_filters_find_an_item_by_its_former_element()
    {
        Put("book", "{ _id: 1, extras: [{ code: 'a' }, { sku: 'b' }, { sku: 'c' }] }");
        var filtered = new UpdateOneModel<Book>("{ _id: 1 }", "{ $set: { 'extras.$[one].size': 3 } }")
        {
            ArrayFilters = [new JsonArrayFilterDefinition<BsonDocument>("{ 'one.code': 'c' }")],
        };

        await Template.UpdateFirstAsync<Book>("{ 'extras.code': 'b' }", "{ $set: { 'extras.$.size': 2 } }");
        await Template.BulkWriteAsync<Book>([filtered]);

        AssertStored("book", "{ _id: 1, extras: [{ code: 'a' }, { sku: 'b', size: 2 }, { sku: 'c', size: 3 }] }");
    }

    [TestCase("{ $inc: { copies: 1 } }")]
    [TestCase("{ $set: { copies: 1 } }")]
    public async Task An_upsert_finds_the_old_document_and_seeds_a_new_one(string update)
    {
        Put("book", "{ _id: 1, name: 'a', place: { hall: 'h' } }");

        await Template.UpsertAsync<Book>("{ _id: 1, title: 'a', 'shelf.room': 'h' }", update);
        await Template.UpsertAsync<Book>("{ _id: 2, title: 'b', 'shelf.room': 'i' }", update);

        Assert.That(Books.FindAll().Select(book => (book.Title, book.Shelf.Room, book.Copies)), Is.EqualTo([("a", "h", 1), ("b", "i", 1)]));
    }

    [Test]
    public void A_write_does_not_choose_its_document_by_a_wrong_order() => Assert.That(
        () => Template.FindAndModifyAsync<Book>("{}", "{ $set: { copies: 1 } }", new() { Sort = Sort.By("Title") }),
        Throws.TypeOf<NotSupportedException>().With.Message.Contains("by its id"));
}
