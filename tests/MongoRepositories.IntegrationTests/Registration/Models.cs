namespace MongoRepositories.IntegrationTests.Registration;

public sealed record Plant(int Id, string CommonName);

public interface IPlants : IMongoRepository<Plant, int>
{
    Plant FindByCommonName(string name);
}

public interface IArchivedPlants : IMongoRepository<Plant, int>;

public sealed class Tenant
{
    public string Database { get; set; }
}

public interface IPlanting
{
    Task PlantAndGiveUpAsync();
}

public interface IBeds : IRepository<Plant, int>, IPlanting;

public sealed class Planting(IMongoTemplate template, IMongoTransactions transactions) : IPlanting
{
    public Task PlantAndGiveUpAsync() => transactions.RunAsync(async token =>
    {
        await template.InsertAsync(new Plant(1, "oak"), token);
        throw new NotSupportedException();
    });
}
