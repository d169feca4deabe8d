using BenchmarkDotNet.Attributes;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoDB.Driver;
using MongoRepositories.Configuration;
using MongoRepositories.Execution;
using MongoRepositories.Queries;

namespace MongoRepositories.Benchmarks;

/// <summary>From two arguments to the bytes of their filter.</summary>
public class ArgumentsToFilter
{
    private readonly RenderArgs<Customer> _render = new(BsonSerializer.LookupSerializer<Customer>(), BsonSerializer.SerializerRegistry);
    private readonly EntityStore _store;
    private readonly QueryBinder _binder;

    public ArgumentsToFilter()
    {
        var services = Containers.With(NoServer.Database);
        var catalog = services.GetRequiredService<Catalog>();
        var repository = catalog.Repository(typeof(ICustomerRepository));
        _store = new(services.GetRequiredService<Connections>().Scope(catalog, services), repository.Entity);
        _binder = repository.Queries.Single(query =>
            query.Signature.Method.Name == nameof(ICustomerRepository.FindByLastnameAndAgeGreaterThanAsync));
    }

    private Wire Wire { get; } = new();

    [GlobalSetup]
    public void Compare() => Check.That(Wire.Written(Driver()).SequenceEqual(Wire.Written(Library())), "the same filter");

    [Benchmark(Baseline = true)]
    public long Driver() => FromLambda("Matthews", 30);

    [Benchmark]
    public long Library() => FromPlan("Matthews", 30);

    private long FromLambda(string lastname, int age) => Wire.Write(
        BsonDocumentSerializer.Instance,
        Builders<Customer>.Filter.Where(customer => customer.Lastname == lastname && customer.Age > age).Render(_render));

    private long FromPlan(string lastname, int age)
    {
        var call = _store.Scope.Begin(CancellationToken.None);
        var binding = _binder.BindAsync(_store, [lastname, age], call);
        var query = binding.IsCompleted ? binding.Result : throw new InvalidOperationException("This filter needs no server.");
        return Wire.Write(BsonDocumentSerializer.Instance, _store.Restrict(query, call).Filter);
    }
}
