using BenchmarkDotNet.Attributes;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Benchmarks;

/// <summary>From entities to a message's bytes. The figures are for one document.</summary>
public class EntityToBytes
{
    private const int Count = 1_000;

    private readonly IBsonSerializer<Customer> _driver = BsonSerializer.LookupSerializer<Customer>();
    private readonly IBsonSerializer<Customer> _library = new MongoRepositoryFactory(NoServer.Database).Template.GetSerializer<Customer>();
    private readonly Customer[] _customers = [.. Customer.Many(Count)];

    private Wire Wire { get; } = new();

    [GlobalSetup]
    public void Compare()
    {
        Array.ForEach(_customers, customer => customer.Id = ObjectId.GenerateNewId().ToString());
        Check.That(Wire.Written(Driver()).SequenceEqual(Wire.Written(Library())), "the same bytes");
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Count)]
    public long Driver() => Wire.Write(_driver, _customers);

    [Benchmark(OperationsPerInvoke = Count)]
    public long Library() => Wire.Write(_library, _customers);
}
