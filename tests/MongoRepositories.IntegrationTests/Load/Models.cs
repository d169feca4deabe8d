namespace MongoRepositories.IntegrationTests.Load;

public class Wallet
{
    public int Id { get; set; }
    public int Balance { get; set; }
    [Version] public int Version { get; set; }
}

public record Note
{
    public string Id { get; set; }
    public int Owner { get; set; }
    public int Count { get; set; }
    [Version] public int Version { get; set; }
}

public record Tally(int Count);

public interface IWallets : IMongoRepository<Wallet, int>;

public interface INotes : IMongoRepository<Note, string>
{
    List<Note> FindByOwner(int owner);

    Task<List<Note>> FindByOwnerAsync(int owner);

    Page<Tally> FindByOwnerOrderByCount(int owner, PageRequest page);

    Task<Page<Tally>> FindByOwnerOrderByCountAsync(int owner, PageRequest page);

    [QueryOptions(BatchSize = 2)]
    IAsyncEnumerable<Note> StreamByOwner(int owner);

    [Query("{ Owner: ?0, Count: { $gte: ?1 } }")]
    List<Note> AtLeast(int owner, int count);

    [Query("{ Owner: ?0, Count: { $gte: ?1 } }")]
    Task<List<Note>> AtLeastAsync(int owner, int count);
}
