using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Examples;

public class Lamp
{
    public int Id { get; set; }
    public string Colour { get; set; }
    [Field("label")] public string Name { get; set; }
    public int Watts { get; set; }
    public bool On { get; set; }
    public bool? Dimmable { get; set; }
    public Fitting Fitting { get; set; }
    public List<string> Rooms { get; set; }
    public Dictionary<string, string> Labels { get; set; }
    public object Extra { get; set; }
    public Maker Maker { get; set; }
    public Maker Seller { get; set; }
    [Version] public long? Version { get; set; }
    [Transient] public string Remark { get; set; }
}

public sealed class FloorLamp : Lamp
{
    public int Height { get; set; }
}

public class Maker
{
    public string Name { get; set; }
    [Field("since")] public int Founded { get; set; }
    public Maker Parent { get; set; }
}

public sealed class Factory : Maker;

public enum Fitting { Screw, Bayonet }

public interface ILamps : IRepository<Lamp, int>, IQueryByExampleExecutor<Lamp>;

public abstract class LampTest : DatabaseTest
{
    private ILamps _lamps;

    protected static ExampleMatcher<Lamp> All => ExampleMatcher.MatchingAll<Lamp>();

    protected ILamps Lamps => _lamps ??= new MongoRepositoryFactory(Database).Create<ILamps>();

    [SetUp]
    public void ForgetRepository() => _lamps = null;

    /// <summary>Stores the documents as another program would, with ids from 1.</summary>
    protected void Store(params string[] documents)
    {
        Database.GetCollection<BsonDocument>("lamp").InsertMany(
            documents.Select((json, index) => new BsonDocument("_id", index + 1).AddRange(BsonDocument.Parse(json))));
        Commands.Clear();
    }

    protected int[] Find(Lamp probe, ExampleMatcher<Lamp> matcher = null) => Find(Example.Of(probe, matcher));

    protected int[] Find(Example<Lamp> example) => [.. Lamps.FindAll(example).Select(lamp => lamp.Id).Order()];
}
