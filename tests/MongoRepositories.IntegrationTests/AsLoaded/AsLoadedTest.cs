using MongoDB.Bson.Serialization.Attributes;

namespace MongoRepositories.IntegrationTests.AsLoaded;

/// <summary>A model with each kind of default, and each type that is read from several forms.</summary>
public abstract class AsLoadedTest : DatabaseTest
{
    public enum JobState
    {
        New,
        Running,
        OnHold,
    }

    [Flags]
    public enum Rights
    {
        None = 0,
        Read = 1,
        Write = 2,
    }

    protected MongoRepositoryFactory Factory(Action<MongoRepositoriesBuilder> configure = null) =>
        new(Database, mongo => (configure ?? (_ => { }))(mongo.MatchAsLoaded()));

    public class Job
    {
        public int Id { get; set; }

        public bool Archived { get; set; }

        public bool Active { get; set; } = true;

        public int Tries { get; set; }

        [FormerName("prio")]
        public int Priority { get; set; } = 2;

        [BsonDefaultValue(1)]
        public int Level { get; set; }

        public int? Limit { get; set; }

        public int? Quota { get; set; } = 1;

        public string Title { get; set; }

#nullable enable
        public string Queue { get; set; } = "ab";

        public List<string> Notes { get; set; } = [];

        public List<string> Tags { get; set; } = ["a"];

        public Place Home { get; set; } = new(Floor: 2);
#nullable restore

        public Place Site { get; set; }

        public JobState State { get; set; }

        [BsonRepresentation(MongoDB.Bson.BsonType.Int32)]
        public JobState Stage { get; set; }

        public Rights Rights { get; set; }

        public List<JobState> Past { get; set; } = [];

        public List<Line> Lines { get; set; } = [];

        public Dictionary<string, Place> Rooms { get; set; } = [];

        public float Ratio { get; set; }

        public decimal Price { get; set; }

        public double Weight { get; set; }

        public DateTimeOffset At { get; set; }

        public DateOnly Day { get; set; }

        public TimeSpan Took { get; set; }

        [BsonRepresentation(MongoDB.Bson.BsonType.String)]
        public Guid Key { get; set; }

        public Tool Tool { get; set; }
    }

    public record Place(int Zip = 0, int Floor = 1);

    public record Line(int Qty = 1, JobState State = JobState.Running, float Share = 0);

    public class Tool
    {
        public int Size { get; set; }
    }

    public class Drill : Tool
    {
        public Drill() => Size = 2;

        public int Speed { get; set; } = 1;
    }
}
