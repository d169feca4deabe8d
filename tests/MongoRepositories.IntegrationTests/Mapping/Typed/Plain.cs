namespace MongoRepositories.IntegrationTests.Mapping.Typed.Plain;

public abstract class Aggregate
{
    private readonly List<object> _events = [];

    private long _revision;

    public IReadOnlyList<object> Events => _events;

    public string Shop { get; set; }
    public bool Deleted { get; set; }
    public DateTime Created { get; set; }
    public DateTime Modified { get; set; }
    public string Author { get; set; }
    public string Editor { get; set; }

    public long Rewind() => _revision--;

    public void Raise(object happened) => _events.Add(happened);
}

public class Order : Aggregate
{
    private Order(int number, string title) => (Number, Title) = (number, title);

    public int Number { get; }
    public string Title { get; }
    public string Code { get; set; }
    public DateTime? Expires { get; set; }
    public GeoPoint? Place { get; set; }
    public string Tongue { get; set; }
    public double Score { get; set; }
    public string Scratch { get; set; }
    public int Views { get; set; }
    public Address Address { get; set; }
    public Address Billing { get; set; }
    public Buyer Buyer { get; set; }
    public Buyer Payer { get; set; }
    public int Total { get; set; }
    public State State { get; set; }
    public List<Line> Lines { get; set; } = [];

    public static Order Create(int number, string heading, object clock) => new(number, heading + clock);
}

public record Address(string City, int Zip);

public record Line(string Sku, string Note);
