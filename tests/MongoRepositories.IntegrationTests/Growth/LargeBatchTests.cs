using MongoDB.Bson;
using MongoRepositories.IntegrationTests.Support;

namespace MongoRepositories.IntegrationTests.Growth;

/// <summary>Calls that do not fit in one command or one reply. The benchmarks make them with a million documents.</summary>
public class LargeBatchTests : DatabaseTest
{
    private const int CommandLimit = 16 << 20;

    private IBlobRepository Blobs => new MongoRepositoryFactory(Database).Create<IBlobRepository>();

    [Test]
    public async Task Documents_past_16_MB_together_are_saved_saved_again_found_and_streamed()
    {
        var blobs = Enumerable.Range(0, 18).Select(number => new Blob { Text = new((char)('a' + number), 1 << 20) }).ToList();

        await Blobs.SaveAllAsync(blobs);
        blobs.ForEach(blob => blob.Text += "!");
        Blobs.SaveAll(blobs);
        Commands.Clear();

        Assert.That(Blobs.FindAllById(blobs.Select(blob => blob.Id)).ToHashSet().SetEquals(blobs));
        Assert.That(Commands.Names, Does.Contain("getMore"));
        Assert.That((await Blobs.StreamByTextNotNull().ToHashSetAsync()).SetEquals(blobs));
    }

    [Test]
    public async Task Ids_past_16_MB_together_are_found_and_deleted()
    {
        var ids = Enumerable.Range(0, 20_000).Select(number => $"{number}".PadRight(900, '-')).ToList();
        var stored = ids.Where((_, index) => index % 1_000 == 999).ToList();
        Blobs.SaveAll(stored.Append("another").Select(id => new Blob { Id = id }));
        Commands.Clear();

        var found = await Blobs.FindAllByIdAsync(ids);
        var deleted = Blobs.DeleteAllById(ids);

        Assert.That(Commands.Named("find").Sum(find => find.ToBson().Length), Is.GreaterThan(CommandLimit));
        Assert.That(Commands.All.Max(command => command.ToBson().Length), Is.LessThan(CommandLimit));
        Assert.That(found.Select(blob => blob.Id), Is.EquivalentTo(stored));
        Assert.That(deleted, Is.EqualTo(stored.Count));
        Assert.That(Blobs.FindAll().Single().Id, Is.EqualTo("another"));
    }

    public sealed record Blob
    {
        public string Id { get; set; }

        public string Text { get; set; }
    }

    public interface IBlobRepository : IMongoRepository<Blob, string>
    {
        IAsyncEnumerable<Blob> StreamByTextNotNull();
    }
}
