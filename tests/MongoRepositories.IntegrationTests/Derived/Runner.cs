namespace MongoRepositories.IntegrationTests.Derived;

public sealed record Runner(int Id, int Rank, string Team, Club Club = null)
{
    [Transient] public string Cheer { get; init; }
}

public sealed record Club([Field("town")] string City);

/// <summary>Stores twelve runners. Ranks run against the ids, from 12 down to 1; odd ids are red and even ids blue.</summary>
public abstract class RunnerTest<TRepository> : DatabaseTest
    where TRepository : class, IRepository<Runner, int>
{
    protected TRepository Runners { get; private set; }

    [SetUp]
    public void StoreRunners()
    {
        var factory = new MongoRepositoryFactory(Database);
        factory.Create<IRunnerWriter>().InsertAll(
            Enumerable.Range(1, 12).Select(id => new Runner(id, 13 - id, id % 2 == 1 ? "red" : "blue", new(id <= 6 ? "Riga" : "Oslo"))));
        Runners = factory.Create<TRepository>();
        Commands.Clear();
    }

    protected static int[] Ids(IEnumerable<Runner> runners) => [.. runners.Select(runner => runner.Id)];
}

public interface IRunnerWriter : IRepository<Runner, int>
{
    IReadOnlyList<Runner> InsertAll(IEnumerable<Runner> entities);
}
