using MongoDB.Bson;
using Vogen;

namespace MongoRepositories.IntegrationTests.Sequences;

public class Ticket
{
    [Sequence] public int Id { get; set; }
    public string Text { get; set; }
}

/// <summary>Has an id that callers may choose.</summary>
public class Bill
{
    public string Id { get; set; }
    [Sequence] public long Number { get; set; }
    public string Text { get; set; }
}

public sealed record Voucher([Sequence] long Id = 0, [Sequence] int? Serial = null);

[ValueObject<int>]
public readonly partial struct SeatId
{
    private static Validation Validate(int value) => value > 0 ? Validation.Ok : Validation.Invalid("Positive");
}

public sealed record Seat([Sequence] SeatId Id, [Sequence] SeatId Row);

public abstract class SequenceTest(Way way) : BothWaysTest(way)
{
    protected const string Counters = "mongoRepositories.sequences";

    protected IMongoRepository<Ticket, int> Tickets => Twin(Repository<Ticket, int>());

    protected IMongoRepository<Bill, string> Bills => Twin(Repository<Bill, string>());

    protected IMongoTemplate Template => Twin(Factory().Template);

    protected List<BsonValue> StoredValues(string collection, string field) => Stored(collection).ConvertAll(one => one[field]);
}
