using static MongoRepositories.IntegrationTests.Indexes.IndexStart;

namespace MongoRepositories.IntegrationTests.Indexes;

public class CollationTests : IndexTest
{
    private const string FindByEmail = "{ find: 'member', filter: { email: 'a' } }";

    // The server keeps its catalogue of views from being dropped before a time series.
    [TearDown]
    public void DropTimeSeries() => Database.DropCollection("reading");

    [Test]
    public async Task A_declared_collation_decides_what_is_a_duplicate()
    {
        await StartTwiceAsync<Login>();
        Template.Insert(new Login(1, "ann", "Oslo", "Main"));

        Assert.Throws<DuplicateKeyException>(() => Template.Insert(new Login(2, "ANN", "Rome", "Main")));
        Assert.Throws<DuplicateKeyException>(() => Template.Insert(new Login(2, "bob", "OSLO", "main")));
    }

    [TestCase("simple")]
    [TestCase("da")]
    [TestCase("mt")]
    [TestCase("th")]
    [TestCase("vi")]
    [TestCase("ja")]
    [TestCase("fr_CA")]
    [TestCase("de@collation=phonebook")]
    [TestCase("{ locale: 'en', numericOrdering: true, caseFirst: 'upper', alternate: 'shifted', maxVariable: 'space' }")]
    public void A_collation_is_recognised_with_the_defaults_of_its_locale(string collation)
    {
        Collated(collation).EnsureIndexes<Plain>();
        Commands.Clear();

        Collated(collation).EnsureIndexes<Plain>();

        Assert.That(Commands.Names, Is.EqualTo(["listIndexes"]));
    }

    [TestCase("")]
    [TestCase("{ locale: ")]
    [TestCase("{ strength: 2 }")]
    [TestCase("{ locale: 'en', strength: 9 }")]
    [TestCase("{ locale: 'en', strenght: 2 }")]
    [TestCase("{ locale: 1 }")]
    public void A_malformed_collation_is_refused_before_any_command(string collation) => Assert.That(
        () => Collated(collation).EnsureIndexes<Plain>(),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("Plain.Name: the Collation"));

    [Test]
    public void An_unknown_locale_is_explained() => Assert.That(
        () => Collated("klingon").EnsureIndexes<Plain>(), Throws.TypeOf<DataAccessException>().With.Message.Contains("Collation"));

    [TestCase("old", "email_1")]
    [TestCase("email_1", "email_1_simple")]
    public async Task The_declared_index_is_created_beside_one_of_another_collation(string existing, string created)
    {
        CreateIndex("member", $"{{ key: {{ email: 1 }}, name: '{existing}', unique: true, collation: {IgnoringCase} }}");
        Assert.That(await StartAsync<Member>(Database, IndexMode.Verify), Has.One.Contains("another collation"));

        await StartTwiceAsync<Member>();

        Assert.That(IndexNames("member"), Is.EquivalentTo(["_id_", existing, created]));
        Assert.That(PlanOf(FindByEmail), Does.Contain(created));
    }

    [Test]
    public async Task A_start_that_cannot_create_it_beside_the_other_goes_on_with_a_warning()
    {
        CreateIndex("member", $"{{ key: {{ email: 1 }}, name: 'old', unique: true, collation: {IgnoringCase} }}");
        using var reader = new FailPoint(ConnectionString, ["createIndexes"], "{ errorCode: 13 }");

        Assert.That(await StartAsync<Member>(reader.Database), Has.One.Contains("another collation"));
    }

    [Test]
    public async Task No_stricter_index_is_created_unasked()
    {
        Run($"{{ create: 'member', collation: {IgnoringCase} }}");
        CreateIndex("member", "{ key: { email: 1 }, name: 'exact', unique: true, collation: { locale: 'simple' } }");

        Assert.That(await StartAsync<Member>(Database), Has.One.Contains("another collation"));
        Assert.That(IndexNames("member"), Is.EqualTo(["_id_", "exact"]));
    }

    [Test]
    public async Task A_collation_that_is_added_to_a_declaration_makes_a_new_index()
    {
        CreateIndex("login", "{ key: { name: 1 }, name: 'name_1', unique: true }");
        Assert.That(
            () => StartAsync<Login>(Database, IndexMode.Verify), Throws.TypeOf<DataAccessException>().With.Message.Contains("'name_1'"));

        await StartTwiceAsync<Login>();

        Assert.That(IndexNames("login"), Does.Contain("name_1").And.Contain("name_1_en"));
    }

    [TestCase("")]
    [TestCase(", timeseries: { timeField: 'at', metaField: 'sensor' }")]
    public async Task An_index_takes_the_default_collation_of_its_collection(string options)
    {
        Run($"{{ create: 'reading', collation: {IgnoringCase}{options} }}");

        await StartTwiceAsync<Reading>();

        Assert.That(Template.ListIndexes<Reading>().Single(index => index["name"] == "sensor_1")["collation"]["strength"].ToInt32(),
            Is.EqualTo(2));
    }

    [Test]
    public async Task Text_and_geospatial_indexes_are_created_under_a_default_collation()
    {
        Run($"{{ create: 'spot', collation: {IgnoringCase} }}");

        await StartTwiceAsync<Spot>();

        Assert.That(IndexNames("spot"), Is.EquivalentTo(["_id_", "text", "pair_2d", "point_2dsphere"]));
    }

    private IMongoTemplate Collated(string collation) => new MongoRepositoryFactory(Database, mongo => mongo
        .Map<Plain>(plain => plain.Annotate(one => one.Name, new IndexedAttribute { Collation = collation }))).Template;

    public record Plain(int Id, string Name);

    [CompoundIndex("City", "Street", Unique = true, Collation = IgnoringCase)]
    public record Login(int Id, [Indexed(Unique = true, Collation = IgnoringCase)] string Name, string City, string Street);

    public record Reading(int Id, DateTime At, [Indexed] string Sensor);

    public record Spot(
        int Id,
        [TextIndexed] string About,
        [GeoSpatialIndexed(Kind = GeoIndexKind.Flat)] double[] Pair,
        [GeoSpatialIndexed] GeoPoint Point);
}
