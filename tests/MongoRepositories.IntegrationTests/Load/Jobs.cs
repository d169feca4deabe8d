namespace MongoRepositories.IntegrationTests.Load;

public record Job(int Id, int Rank, string Queue = "mail", int Attempts = 0);

public interface IJobs : IMongoRepository<Job, int>
{
    [QueryOptions(BatchSize = 2)]
    IAsyncEnumerable<Job> StreamByQueue(string queue);

    Job DeleteByQueueOrderByRank(string queue);

    Task<Job> DeleteByQueueOrderByRankAsync(string queue);
}
