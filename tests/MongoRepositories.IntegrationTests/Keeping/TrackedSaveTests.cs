using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Keeping;

public class TrackedSaveTests : KeepingTest
{
    [Test]
    public void Two_writers_of_different_members_both_win()
    {
        Store("doc", "{ _id: 1, title: 't', part: { a: 1, b: 1, x: 1 }, counts: { a: 1, b: 1 }, x: 2 }");
        var docs = Plain<Doc>();
        var (first, second) = (docs.FindById(1), docs.FindById(1));

        (first.Number, first.Part.A, first.Counts["c"]) = (5, 2, 1);
        (second.Title, second.Part.B, second.Parts) = (null, 3, [new()]);
        docs.Save(first);
        docs.Save(second);
        first.Counts.Remove("a");
        docs.Save(first);

        AssertStored("doc", "{ _id: 1, part: { a: 2, b: 3, x: 1 }, counts: { b: 1, c: 1 }, x: 2, number: 5, parts: [{ a: 0, b: 0 }] }");
    }

    [Test]
    public void One_changed_number_in_a_large_entity_is_a_small_command()
    {
        var docs = Plain<Doc>();
        var parts = Enumerable.Range(0, 300).Select(number => new Part { A = number }).ToList();
        docs.Save(new() { Id = 1, Title = new('t', 5000), Part = new(), Parts = parts, Numbers = new int[300] });
        Action<Doc>[] edits = [doc => doc.Number++, doc => doc.Part.B++, doc => doc.Parts[200].B++, doc => doc.Numbers[7]++];
        foreach (var edit in edits)
        {
            var doc = docs.FindById(1);
            Commands.Clear();

            edit(doc);
            docs.Save(doc);

            Assert.That(Commands.Only("update").ToBson(), Has.Length.LessThan(700));
        }

        var saved = docs.FindById(1);
        Assert.That(new[] { saved.Number, saved.Part.B, saved.Parts[200].B, saved.Numbers[7] }, Is.All.EqualTo(1));
    }

    [Test]
    public void A_change_finds_its_item_and_its_object_after_another_writer_has_moved_them()
    {
        Store("doc", "{ _id: 1, part: { a: 1, b: 1 }, parts: [{ a: 1, b: 0, x: 1 }, { a: 2, b: 0, x: 2 }] }");
        var docs = Plain<Doc>();
        var doc = docs.FindById(1);
        Meanwhile("doc", "{ $set: { title: 'theirs', part: null }, $push: { parts: { $each: [], $sort: { a: -1 } } } }");

        (doc.Part.A, doc.Parts[0].B) = (5, 5);
        docs.Save(doc);

        AssertStored("doc", "{ _id: 1, part: { a: 5, b: 1 }, parts: [{ a: 1, b: 5, x: 1 }, { a: 2, b: 0, x: 2 }], title: 'theirs' }");
    }

    [Test]
    public void A_copy_and_an_entity_whose_document_is_gone_are_saved_whole()
    {
        Store("doc", "{ _id: 1, title: 'a' }", "{ _id: 2, title: 'b' }", "{ _id: 3, title: 'c', x: 1 }");
        var docs = Plain<Doc>();
        var (first, second) = (docs.FindById(1), docs.FindById(2));
        docs.DeleteById(1);
        Meanwhile("doc", "{ $set: { title: 'theirs' } }");

        second.Number = 2;
        docs.SaveAll([first, second, new() { Id = 3 }]);

        AssertStored("doc", "{ _id: 1, number: 0, title: 'a' }", "{ _id: 2, title: 'theirs', number: 2 }", "{ _id: 3, x: 1, number: 0 }");
    }

    [Test]
    public void An_entity_from_another_collection_is_saved_whole()
    {
        Store("doc", "{ _id: 1, title: 'old' }");
        Store("drafts", "{ _id: 1, title: 'new' }");
        var template = new MongoRepositoryFactory(Database).Template;

        template.Save(template.InCollection("drafts").FindById<Doc>(1));

        AssertStored("doc", "{ _id: 1, title: 'new', number: 0 }");
    }

    [Test]
    public void Changes_are_sent_again_after_an_abort_and_after_a_failed_write()
    {
        Store("doc", "{ _id: 1, title: 'a' }", "{ _id: 2, title: 'taken' }");
        var unique = new CreateIndexModel<BsonDocument>("{ title: 1 }", new CreateIndexOptions { Unique = true });
        Database.GetCollection<BsonDocument>("doc").Indexes.CreateOne(unique);
        var factory = new MongoRepositoryFactory(Database);
        var doc = factory.Template.FindById<Doc>(1);

        doc.Number = 1;
        Assert.Throws<TimeoutException>(() => factory.Transactions.Run(() =>
        {
            factory.Template.Save(doc);
            throw new TimeoutException();
        }));
        doc.Title = "taken";
        Assert.Throws<DuplicateKeyException>(() => factory.Template.Save(doc));
        doc.Title = "a";
        Database.GetCollection<BsonDocument>("doc").UpdateOne("{ _id: 1 }", "{ $set: { title: 'theirs' } }");
        factory.Template.Save(doc);

        AssertStored("doc", "{ _id: 1, title: 'theirs', number: 1 }", "{ _id: 2, title: 'taken' }");
    }

    [Test]
    public void A_change_that_is_taken_back_after_a_write_in_doubt_is_saved()
    {
        Store("doc", "{ _id: 1, number: 1, x: 1 }");
        using var unconfirmed =
            new FailPoint(ConnectionString, ["update"], "{ writeConcernError: { code: 64, errmsg: 'late' } }", times: 1);
        var template = new MongoRepositoryFactory(unconfirmed.Database).Template;
        var doc = template.FindById<Doc>(1);

        doc.Number = 2;
        Assert.Catch<DataAccessException>(() => template.Save(doc));
        AssertStored("doc", "{ _id: 1, number: 2, x: 1 }");
        doc.Number = 1;
        template.Save(doc);

        AssertStored("doc", "{ _id: 1, number: 1, x: 1 }");
    }

    [Test]
    public void A_tracked_entity_checks_its_version_and_moves_a_former_element()
    {
        Store("note", "{ _id: 1, body: 'b', version: 1 }");
        var notes = Plain<Note>();
        var note = notes.FindById(1);

        notes.Save(notes.Save(note));

        Assert.Throws<OptimisticLockingException>(() => notes.Save(note));
        AssertStored("note", "{ _id: 1, version: 3, text: 'b' }");
    }

    [Test]
    public void Likes_neither_conflict_with_an_editor_nor_are_overwritten()
    {
        var articles = Plain<Article>();
        var article = articles.Save(new(1, "a", Likes: 5));

        articles.UpdateById(1, Builders<Article>.Update.Inc(one => one.Likes, 1));
        article = articles.Save(article with { Title = "b" });
        articles.Patch(1, new { Likes = 7 });
        articles.SaveAll([article with { Title = "c" }, new(2, "d", Likes: 1)]);
        AssertStored("article", "{ _id: 1, likes: 7, title: 'c', version: 3 }", "{ _id: 2, likes: 1, title: 'd', version: 1 }");

        var both = Builders<Article>.Update.Inc(one => one.Likes, 1).Set(one => one.Title, "e");
        Assert.That(articles.UpdateById(1, both).Version, Is.EqualTo(4));
    }

    [Test]
    public void A_server_managed_element_is_not_brought_back_or_overwritten_in_an_item()
    {
        Store("blog", "{ _id: 1, name: 'a', articles: [{ _id: 1, title: 'a', likes: 9, version: 0 }] }");

        Plain<Blog>().Save(new(1, "b", "me", [new(2, "n", Likes: 1), new(1, "b", Likes: 0)]));

        AssertStored(
            "blog",
            "{ _id: 1, name: 'b', articles: [{ likes: 1, _id: 2, title: 'n', version: 0 }, "
                + "{ _id: 1, title: 'b', likes: 9, version: 0 }] }");
    }

    [TrackChanges]
    public record Note(int Id, [FormerName("body")] string Text, [Version] int Version);

    public record Article(int Id, string Title, [ServerManaged] int Likes, [Version] int Version = 0);

    public record Blog(int Id, string Name, [ServerManaged] string LockedBy, List<Article> Articles);

    public class Part
    {
        public int A { get; set; }

        public int B { get; set; }
    }

    [TrackChanges]
    public class Doc
    {
        public int Id { get; set; }

        public int Number { get; set; }

        public string Title { get; set; }

        public Part Part { get; set; }

        public List<Part> Parts { get; set; }

        public int[] Numbers { get; set; }

        public Dictionary<string, int> Counts { get; set; }
    }
}
