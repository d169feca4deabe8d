using MongoDB.Bson;
using MongoDB.Driver;
using static MongoRepositories.IntegrationTests.Indexes.IndexStart;

namespace MongoRepositories.IntegrationTests.Indexes;

public class OptionalUniqueTests : IndexTest
{
    private static readonly MappingConventions WritingNulls = MappingConventions.Default with { WriteNulls = true };

    private static MappingConventions[] Conventions => [MappingConventions.Default, MappingConventions.Driver, WritingNulls];

    // An index on several optional keys, or one that serves look-ups, needs $or in its filter.
    private bool IsBefore6 => Run("{ buildInfo: 1 }")["versionArray"][0].AsInt32 < 6;

    [TestCaseSource(nameof(Conventions))]
    public async Task Many_documents_may_lack_a_value_and_no_two_share_one(MappingConventions conventions)
    {
        await StartTwiceAsync<Guest>(conventions);
        var template = TemplateWith(conventions);
        Guest[] valued =
        [
            new(0, Email: ""), new(0, Number: -1), new(0, Seen: DateTime.UnixEpoch), new(0, Day: DayOfWeek.Monday), new(0, Tags: ["a"]),
            new(0, Card: new("c")), new(0, Key: ObjectId.GenerateNewId()),
        ];

        template.InsertAll([new Guest(1), new Guest(2), new Guest(3, Card: new(null)), new Guest(4, Card: new(null))]);
        template.InsertAll(valued.Select((guest, place) => guest with { Id = 10 + place }));

        Assert.That(valued.Select(guest => Assert.Catch(() => template.Insert(guest with { Id = 99 }))),
            Is.All.TypeOf<DuplicateKeyException>());
    }

    [Test]
    public async Task A_null_that_is_stored_over_a_default_is_no_value()
    {
        await StartTwiceAsync<Badge>();

        Template.InsertAll([new Badge(1, null), new Badge(2, null), new Badge(3)]);

        Assert.Throws<DuplicateKeyException>(() => Template.Insert(new Badge(4)));
    }

    [TestCase("{ email: 'a' }")]
    [TestCase("{ email: { $in: ['a', 'b'] } }")]
    [TestCase("{ number: 7 }")]
    [TestCase("{ seen: ISODate('2020-01-01T00:00:00Z') }")]
    public async Task The_index_serves_look_ups(string filter)
    {
        await StartAsync<Guest>(Database, conventions: WritingNulls);

        Assert.That(PlanOf($"{{ find: 'guest', filter: {filter} }}"), Does.Contain(IsBefore6 ? "COLLSCAN" : "IXSCAN"));
    }

    [Test]
    public async Task A_compound_index_leaves_out_documents_without_any_of_its_keys()
    {
        var warnings = await StartAsync<Seat>(Database, conventions: WritingNulls);
        var template = TemplateWith(WritingNulls);
        template.InsertAll([new Seat(1, null, null), new Seat(2, "a", null)]);

        Assert.Throws<DuplicateKeyException>(() => template.Insert(new Seat(3, "a", null)));
        Assert.That(warnings, Has.Count.EqualTo(IsBefore6 ? 1 : 0));
        Assert.That(() => template.Insert(new Seat(4, null, null)), IsBefore6 ? Throws.TypeOf<DuplicateKeyException>() : Throws.Nothing);
    }

    [Test]
    public async Task An_existing_sparse_index_that_holds_nulls_is_a_warning()
    {
        CreateIndex("badge", "{ key: { code: 1 }, name: 'code_1', unique: true, sparse: true }");

        Assert.That(await StartAsync<Badge>(Database), Has.One.Contains("only one document can be without a value"));
        Assert.That(IndexNames("badge"), Is.EqualTo(["_id_", "code_1"]));
    }

    [Test]
    public async Task The_strict_Stable_API_gets_a_partial_index_for_a_sparse_one()
    {
        using var strict = new OwnClient(ConnectionString, settings => settings.ServerApi = new(ServerApiVersion.V1, strict: true));

        Assert.That(await StartAsync<Card>(strict.Database), Is.Empty);
        Assert.That(await StartAsync<Card>(strict.Database), Is.Empty);
        await StartTwiceAsync<Card>();
        Template.InsertAll([new Card(null) { Id = 1 }, new Card(null) { Id = 2 }, new Card("a") { Id = 3 }]);

        Assert.Throws<DuplicateKeyException>(() => Template.Insert(new Card("a") { Id = 4 }));
    }

    private IMongoTemplate TemplateWith(MappingConventions conventions) =>
        new MongoRepositoryFactory(Database, mongo => mongo.UseConventions(conventions)).Template;

    public record Card([Indexed(Unique = true, Sparse = true)] string Code)
    {
        public int Id { get; init; }
    }

    public record Guest(
        int Id,
        [Indexed(Unique = true, Sparse = true)] string Email = null,
        [Indexed(Unique = true, Sparse = true)] int? Number = null,
        [Indexed(Unique = true, Sparse = true)] DateTime? Seen = null,
        [Indexed(Unique = true, Sparse = true)] DayOfWeek? Day = null,
        [Indexed(Unique = true, Sparse = true)] ObjectId? Key = null,
        [Indexed(Unique = true, Sparse = true)] List<string> Tags = null,
        Card Card = null);

    public record Badge(int Id, [Indexed(Unique = true, Sparse = true)] string? Code = "none");

    [CompoundIndex("Row", "Number", Unique = true, Sparse = true)]
    public record Seat(int Id, string Row, int? Number);
}
