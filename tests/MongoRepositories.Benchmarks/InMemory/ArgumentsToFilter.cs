using BenchmarkDotNet.Attributes;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoDB.Driver;
using MongoRepositories.Configuration;
using MongoRepositories.Queries;
using MongoRepositories.Repositories;

namespace MongoRepositories.Benchmarks;

/// <summary>From two arguments to the bytes of their filter.</summary>
public class ArgumentsToFilter
{
    private readonly RenderArgs<Customer> _render = new(BsonSerializer.LookupSerializer<Customer>(), BsonSerializer.SerializerRegistry);
    private readonly RepositoryStores _stores;
    private readonly QueryBinder _binder;

    public ArgumentsToFilter()
    {
        var services = Containers.With(NoServer.Database);
        var registration = services.GetRequiredService<Registration>();
        var repository = registration.Repository(typeof(ICustomerRepository));
        _stores = new(services.GetRequiredService<Connections>().Scope(registration, services), repository.Entity);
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
        var store = _stores.Begin(nameof(FromPlan), CancellationToken.None);
        var binding = _binder.BindAsync(store, [lastname, age]);
        var query = binding.IsCompleted ? binding.Result : throw new InvalidOperationException("This filter needs no server.");
        return Wire.Write(BsonDocumentSerializer.Instance, store.AsSent(query).Filter);
    }
}
