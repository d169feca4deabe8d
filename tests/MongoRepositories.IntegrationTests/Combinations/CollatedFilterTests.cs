using System.Linq.Expressions;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Combinations;

/// <summary>A collation holds for a whole command, so it would also loosen the query filters in it.</summary>
public class CollatedFilterTests : DatabaseTest
{
    private const string IgnoringCase = "{ locale: 'en', strength: 2 }";

    public sealed record Folder(int Id, string Tenant, string Name);

    public sealed record Note(int Id, string Tenant, string Title, [DocumentReference] Folder? Folder = null);

    public interface INotes : IMongoRepository<Note, int>
    {
        List<int> FindIdByTitleOrderById(string title, Collation collation);
        Page<Note> FindByTitle(string title, Collation collation, PageRequest page);
        long CountByTitle(string title, Collation collation);
        bool ExistsByTitleAndId(string title, int id, Collation collation);
        long DeleteByTitle(string title, Collation collation);
        long CountByFolderName(string name, Collation collation);

        [Aggregation("{ $match: { Title: ?0 } }", "{ $count: 'n' }")]
        [QueryOptions(Collation = IgnoringCase)]
        int Tally(string title);
    }

    private static Collation Loose => new("en", strength: CollationStrength.Secondary);

    private static IEnumerable<Expression<Func<Note, bool>>> OnlyTheFirstTenant =>
    [
        note => note.Tenant == "acme",
        note => new[] { "acme", "a.me" }.Contains(note.Tenant),
        note => note.Tenant != "ACME" && note.Tenant != "Acme",
        note => !new[] { "ACME", "Acme" }.Contains(note.Tenant),
        note => note.Tenant == "acme" || note.Id < 0,
        note => !(note.Tenant == "ACME" || note.Tenant == "Acme"),
    ];

    [TestCaseSource(nameof(OnlyTheFirstTenant))]
    public void A_collation_does_not_apply_to_a_query_filter(Expression<Func<Note, bool>> filter)
    {
        var notes = Notes(mongo => mongo.AddQueryFilter<Note>(_ => filter));

        Assert.That(notes.FindIdByTitleOrderById("PLAN", Loose), Is.EqualTo([1, 4]));
        Assert.That(notes.FindByTitle("PLAN", Loose, PageRequest.Of(0, 1)).TotalElements, Is.EqualTo(2));
        Assert.That(notes.CountByTitle("PLAN", Loose), Is.EqualTo(2));
        Assert.That(notes.ExistsByTitleAndId("PLAN", 2, Loose), Is.False);
        Assert.That(notes.Tally("PLAN"), Is.EqualTo(2));
    }

    [Test]
    public void Nor_to_the_query_filter_of_a_referenced_entity()
    {
        var notes = Notes(mongo => mongo.AddQueryFilter<Folder>(_ => folder => folder.Tenant == "acme"));

        Assert.That(notes.CountByFolderName("INBOX", Loose), Is.EqualTo(1));
    }

    [Test]
    public void Nor_to_the_query_filter_of_a_delete()
    {
        var notes = Notes(mongo => mongo.AddQueryFilter<Note>(_ => note => note.Tenant == "acme"));

        Assert.That(notes.DeleteByTitle("PLAN", Loose), Is.EqualTo(2));
    }

    private INotes Notes(Action<MongoRepositoriesBuilder> configure)
    {
        var template = new MongoRepositoryFactory(Database).Template;
        Folder[] folders = [new(1, "acme", "inbox"), new(2, "ACME", "inbox")];
        template.InsertAll(folders);
        template.InsertAll<Note>(
            [new(1, "acme", "plan", folders[0]), new(2, "ACME", "plan", folders[1]), new(3, "Acme", "plan"), new(4, "acme", "Plan")]);
        return new MongoRepositoryFactory(Database, configure).Create<INotes>();
    }
}
