namespace MongoRepositories.IntegrationTests.Mapping.Typed.Annotated;

public abstract class Aggregate
{
    [DomainEvents]
    private readonly List<object> _events = [];

    [Field("rev")]
    [Version]
    private long _revision;

    public IReadOnlyList<object> Events => _events;

    [TenantId] public string Shop { get; set; }
    [SoftDelete] public bool Deleted { get; set; }
    [CreatedDate] public DateTime Created { get; set; }
    [LastModifiedDate] public DateTime Modified { get; set; }
    [CreatedBy] public string Author { get; set; }
    [LastModifiedBy] public string Editor { get; set; }

    public long Rewind() => _revision--;

    public void Raise(object happened) => _events.Add(happened);
}

[Document("orders")]
[TypeAlias("order")]
[TrackChanges]
[Language("spanish")]
[CompoundIndex("Total", "-Address.City", Name = "open", Unique = true, PartialFilter = "{ Total: { $gt: 5 }, State: 'Open' }")]
[CompoundIndex("Lines.Sku", "-Created")]
public class Order : Aggregate
{
    private Order(int number, string title) => (Number, Title) = (number, title);

    [Id] public int Number { get; }
    [Field("t"), FormerName("name"), FormerName("label"), TextIndexed(Weight = 3)] public string Title { get; }
    [Indexed(Unique = true, Sparse = true, Collation = "{ locale: 'en', strength: 2 }")] public string Code { get; set; }
    [Indexed(ExpireAfterSeconds = 3600, Direction = Direction.Descending)] public DateTime? Expires { get; set; }
    [GeoSpatialIndexed(Name = "near")] public GeoPoint? Place { get; set; }
    [Language] public string Tongue { get; set; }
    [TextScore] public double Score { get; set; }
    [Transient] public string Scratch { get; set; }
    [ServerManaged] public int Views { get; set; }
    [ShardKey] public Address Address { get; set; }
    [IgnoreIndexes] public Address Billing { get; set; }
    [DBRef] public Buyer Buyer { get; set; }
    [DocumentReference] public Buyer Payer { get; set; }
    public int Total { get; set; }
    public State State { get; set; }
    public List<Line> Lines { get; set; } = [];

    [PersistenceConstructor]
    public static Order Create(int number, [Field("t")] string heading, [Transient] object clock) => new(number, heading + clock);
}

public record Address([Field("c"), Indexed(PartialFilter = "{ Zip: { $gte: 1 } }")] string City, int Zip);

public record Line([Indexed] string Sku, [TextIndexed] string Note);
