using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Cost;

/// <summary>Pages and windows on indexes that no attribute declares.</summary>
public class ListedIndexTests : ProfiledTest
{
    private const int Rows = 300, Size = 10;

    private static readonly Sort ByRank = Sort.By("Rank");

    private Clock _clock;
    private MongoRepositoryFactory _factory;
    private IEntries _entries;

    public record Entry(int Id, int Rank, int Group);

    public interface IEntries : IRepository<Entry, int>
    {
        List<Entry> FindBy(PageRequest page);
        Task<List<Entry>> FindByAsync(PageRequest page);
        List<Entry> FindByGroup(int group, PageRequest page, Collation collation);
        Window<Entry> FindBy(Sort sort, Limit size, ScrollPosition position);
    }

    [SetUp]
    public void CreateRepository()
    {
        _clock = new();
        _factory = new(Database, null, new ServiceCollection().AddSingleton<TimeProvider>(_clock).BuildServiceProvider());
        _entries = _factory.Create<IEntries>();
    }

    [TestCase("key: { rank: 1 }", 2)]
    [TestCase("key: { rank: -1.0 }, sparse: false, unique: false", 2)]
    [TestCase("key: { rank: 1 }, unique: true", 1)]
    [TestCase("key: { rank: 1, _id: 1 }", 1)]
    public void A_page_and_a_window_examine_about_their_own_rows(string index, int trips)
    {
        Fill(index);
        ReadUntilListed(_entries);
        var middle = _entries.FindBy(ByRank, Limit.Of(150), ScrollPosition.Start).Next;

        var (page, paged) = Measure(() => FirstPage(_entries));
        var (window, scrolled) = Measure(() => _entries.FindBy(ByRank, Limit.Of(Size), middle));

        Assert.That(page, Is.EqualTo(Enumerable.Range(0, Size)));
        Assert.That(window.Content.Select(entry => entry.Rank), Is.EqualTo(Enumerable.Range(150, Size)));
        AssertAtMost(paged, keys: 30, documents: 30, trips);
        AssertAtMost(scrolled, keys: 50, documents: 50, trips);
    }

    [TestCase("key: { rank: 1 }, hidden: true")]
    [TestCase("key: { rank: 1 }, sparse: true")]
    [TestCase("key: { rank: 1 }, partialFilterExpression: { group: 1 }")]
    [TestCase("key: { rank: 1 }, collation: { locale: 'en' }")]
    [TestCase("key: { rank: 'hashed' }")]
    [TestCase("key: { '$**': 1 }")]
    [TestCase("key: { group: 1, rank: 1 }")]
    public void An_index_that_cannot_give_the_order_adds_no_command(string index)
    {
        Fill(index);
        ReadUntilListed(_entries);

        Assert.That(FirstPage(_entries), Is.EqualTo(Enumerable.Range(0, Size)));
        Assert.That(Commands.Names, Is.EqualTo(["find"]));
    }

    [TestCase("key: { rank: 1 }, partialFilterExpression: { group: 1 }", false, false)]
    [TestCase("key: { group: 1, rank: 1 }", true, false)]
    [TestCase("key: { group: 1, rank: 1 }, collation: { locale: 'en', strength: 2 }", false, true)]
    public void A_partial_or_collated_index_serves_the_queries_that_fit_it(string index, bool isDefault, bool isAsked)
    {
        var collation = new Collation("en", strength: CollationStrength.Secondary);
        Database.CreateCollection("entry", new() { Collation = isDefault ? collation : null });
        Fill(index);
        ReadUntilListed(_entries);

        var (page, work) = Measure(() => _entries.FindByGroup(1, PageRequest.Of(0, Size, ByRank), isAsked ? collation : null));

        Assert.That(page.Select(entry => entry.Rank), Is.EqualTo(Enumerable.Range(0, Size).Select(place => (2 * place) + 1)));
        AssertAtMost(work, keys: 30, documents: 30, trips: 2);
    }

    [Test]
    public async Task The_indexes_are_listed_after_500_rows_and_the_list_lasts_a_minute()
    {
        Fill("key: { rank: 1 }");
        await _entries.FindByAsync(PageRequest.Of(0, 500 - (2 * Size), ByRank));

        Assert.That(await CommandsOfPagesAsync(4), Is.EqualTo("find find listIndexes aggregate find aggregate find"));
        Database.GetCollection<BsonDocument>("entry").Indexes.DropAll();
        _clock.Seconds = 59;
        Assert.That(await CommandsOfPagesAsync(1), Is.EqualTo("aggregate find"));
        _clock.Seconds = 60;
        Assert.That(await CommandsOfPagesAsync(2), Is.EqualTo("listIndexes find find"));
    }

    [Test]
    public void A_transaction_lists_nothing_and_uses_what_is_known()
    {
        Fill("key: { rank: 1 }");

        _factory.Transactions.Run(() => ReadUntilListed(_entries, expectedListings: 0));
        ReadUntilListed(_entries);
        _clock.Seconds = 60;
        var page = _factory.Transactions.Run(() => FirstPage(_entries));

        Assert.That(page, Is.EqualTo(Enumerable.Range(0, Size)));
        Assert.That(Commands.Names, Is.EqualTo(["aggregate", "find", "commitTransaction"]));
    }

    [TestCase("{ errorCode: 13 }", Rows)]
    [TestCase("{ closeConnection: true }", 30)]
    public void A_failed_listing_fails_no_page_and_is_tried_again_unless_it_is_forbidden(string failure, int documents)
    {
        Fill("key: { rank: 1 }");
        using var failing = new FailPoint(ConnectionString, ["listIndexes"], failure, times: 1);
        var services = new ServiceCollection().AddSingleton<TimeProvider>(_clock).BuildServiceProvider();
        var entries = new MongoRepositoryFactory(failing.Database, null, services).Create<IEntries>();

        ReadUntilListed(entries, expectedListings: 0);
        _clock.Seconds = 60;
        var (_, work) = Measure(() => FirstPage(entries));

        Assert.That(work.Documents, Is.InRange(documents - 20, documents));
    }

    private static List<int> FirstPage(IEntries entries) => entries.FindBy(PageRequest.Of(0, Size, ByRank)).ConvertAll(entry => entry.Rank);

    private void Fill(string index)
    {
        Store("entry", Enumerable.Range(0, Rows).Select(rank => $"{{ _id: {rank * 7 % Rows}, rank: {rank}, group: {rank % 2} }}"));
        Database.RunCommand<BsonDocument>($"{{ createIndexes: 'entry', indexes: [{{ name: 'by_hand', {index} }}] }}");
        Commands.Clear();
    }

    private void ReadUntilListed(IEntries entries, int expectedListings = 1)
    {
        entries.FindBy(PageRequest.Of(0, 500, ByRank));

        Assert.That(FirstPage(entries), Is.EqualTo(Enumerable.Range(0, Size)));
        Assert.That(Commands.Named("listIndexes"), Has.Count.EqualTo(expectedListings));
        Commands.Clear();
    }

    private async Task<string> CommandsOfPagesAsync(int pages)
    {
        Commands.Clear();
        for (var number = 0; number < pages; number++)
        {
            var page = await _entries.FindByAsync(PageRequest.Of(number, Size, ByRank));
            Assert.That(page.Select(entry => entry.Rank), Is.EqualTo(Enumerable.Range(number * Size, Size)));
        }

        return string.Join(' ', Commands.Names);
    }

    private sealed class Clock : TimeProvider
    {
        public int Seconds { get; set; }

        public override long GetTimestamp() => Seconds * TimestampFrequency;
    }
}
