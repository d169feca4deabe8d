using MongoDB.Bson;
using static MongoRepositories.IntegrationTests.Indexes.IndexStart;

namespace MongoRepositories.IntegrationTests.Indexes;

public class ExistingIndexTests : IndexTest
{
    [Test]
    public async Task A_view_is_passed_over()
    {
        Run("{ create: 'member', viewOn: 'person', pipeline: [] }");

        await StartTwiceAsync<Member>();

        Assert.That(Commands.Named("createIndexes"), Is.Empty);
    }

    [TestCase(IndexMode.Create)]
    [TestCase(IndexMode.Verify)]
    public async Task A_hidden_index_is_a_warning(IndexMode mode)
    {
        CreateIndex("member", "{ key: { email: 1 }, name: 'old', unique: true, hidden: true }");

        Assert.That(await StartAsync<Member>(Database, mode), Has.One.Contains("'old'").And.One.Contains("hidden"));
    }

    [Test]
    public async Task A_hidden_index_can_be_accepted()
    {
        CreateIndex("trial", "{ key: { name: 1 }, name: 'name_1', hidden: true }");

        Assert.That(await StartAsync<Trial>(Database), Is.Empty);
    }

    [Test]
    public async Task A_listing_whose_connection_is_lost_is_tried_again()
    {
        using var flaky = new FailPoint(ConnectionString, ["listIndexes"], "{ closeConnection: true }", times: 1);

        await StartAsync<Member>(flaky.Database);

        Assert.That(IndexNames("member"), Does.Contain("email_1"));
    }

    [Test]
    public async Task A_text_index_takes_no_stored_element_for_the_language()
    {
        Store("post", "{ _id: 1, language: 'C#', body: 'running' }");

        await StartTwiceAsync<Post>();
        Template.Insert(new Post(2, new BsonDocument { { "language", 7 }, { "note", "runs" } }));

        Assert.That(Template.Count<Post>("{ $text: { $search: 'run' } }"), Is.EqualTo(1));
    }

    [Test]
    public async Task A_text_index_with_the_servers_own_language_element_still_counts()
    {
        CreateIndex("post", "{ key: { body: 'text' }, name: 'text' }");

        await StartTwiceAsync<Post>();

        Assert.That(IndexNames("post"), Is.EqualTo(["_id_", "text"]));
    }

    [TestCase(true)]
    [TestCase(false)]
    public void A_document_may_have_no_language_of_its_own(bool writesNulls)
    {
        var template = new MongoRepositoryFactory(
            Database, mongo => mongo.UseConventions(MappingConventions.Default with { WriteNulls = writesNulls })).Template;
        template.EnsureIndexes<Letter>();

        template.Insert(new Letter(1, "running", null));

        Assert.That(template.Count<Letter>("{ $text: { $search: 'run' } }"), Is.EqualTo(1));
    }

    public record Trial(int Id, [Indexed, AcceptWarning(WarningKind.UnusableIndex)] string Name);

    public record Post(int Id, [TextIndexed] object Body);

    public record Letter(int Id, [TextIndexed] string Body, [Language] string? Tongue = "spanish");
}
