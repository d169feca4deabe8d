using BenchmarkDotNet.Attributes;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Benchmarks;

/// <summary>From a reply's bytes to entities. The figures are for one document.</summary>
[GenericTypeArguments(typeof(Customer))]
[GenericTypeArguments(typeof(CustomerRecord))]
public class BytesToEntity<T>
{
    private const int Count = 1_000;

    private readonly IBsonSerializer<T> _driver = BsonSerializer.LookupSerializer<T>();
    private readonly IBsonSerializer<T> _library = new MongoRepositoryFactory(NoServer.Database).Template.GetSerializer<T>();
    private readonly IByteBuffer _batch =
        Wire.Batch(Customer.Many(Count).Select(customer => customer.ToBsonDocument().Set("_id", ObjectId.GenerateNewId())));

    [GlobalSetup]
    public void Compare() => Check.SameRows(Driver(), Library(), Count);

    [Benchmark(Baseline = true, OperationsPerInvoke = Count)]
    public List<T> Driver() => Wire.Read(_batch, _driver);

    [Benchmark(OperationsPerInvoke = Count)]
    public List<T> Library() => Wire.Read(_batch, _library);
}
