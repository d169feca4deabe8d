using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Docs;

public class SavingExamples : DatabaseTest
{
    public record Todo(int Id, string Text);

    [TrackChanges]
    public class Profile
    {
        public int Id { get; set; }

        public string? Name { get; set; }

        public string? City { get; set; }
    }

    public record Article(int Id, string Title, [ServerManaged] int Likes = 0, [Version] long Version = 0);

    [Test]
    public async Task Save_keeps_what_the_class_does_not_have()
    {
        Store("todo", "{ _id: 1, text: 'milk', priority: 'HIGH' }");
        var todos = new MongoRepositoryFactory(Database, mongo =>
        {
            mongo.KeepUnknownElements();
        }).Create<IMongoRepository<Todo, int>>();

        var todo = await todos.FindByIdAsync(1);               // { _id: 1, text: "milk", priority: "HIGH" }
        await todos.SaveAsync(todo! with { Text = "oats" });   // { _id: 1, text: "oats", priority: "HIGH" }

        AssertStored("todo", "{ _id: 1, text: 'oats', priority: 'HIGH' }");
    }

    [Test]
    public async Task Both_writers_of_a_tracked_entity_win()
    {
        Store("profile", "{ _id: 1 }");
        var profiles = new MongoRepositoryFactory(Database).Create<IMongoRepository<Profile, int>>();
        var (first, second) = (profiles.FindById(1), profiles.FindById(1));

        (first.Name, second.City) = ("Ada", "Oslo");
        await profiles.SaveAsync(first);
        await profiles.SaveAsync(second);

        AssertStored("profile", "{ _id: 1, name: 'Ada', city: 'Oslo' }");
    }

    [Test]
    public async Task A_like_does_not_disturb_an_editor()
    {
        var articles = new MongoRepositoryFactory(Database).Create<IMongoRepository<Article, int>>();

        var article = await articles.SaveAsync(new Article(1, "Draft"));
        await articles.UpdateByIdAsync(1, Builders<Article>.Update.Inc(one => one.Likes, 1));
        await articles.SaveAsync(article with { Title = "Final" });   // No conflict, and the like stays.

        Assert.That(await articles.FindByIdAsync(1), Is.EqualTo(new Article(1, "Final", 1, 2)));
    }
}
