using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Benchmarks;

/// <summary>The repository as it is written by hand: one typed collection, kept, and unordered bulk writes.</summary>
internal sealed class DriverCustomers(IMongoDatabase database)
{
    public IMongoCollection<Customer> Collection { get; } = database.GetCollection<Customer>("customer");

    public Task<List<Customer>> FindAsync(string lastname, int age) =>
        Collection.Find(customer => customer.Lastname == lastname && customer.Age > age).ToListAsync();

    public List<Customer> Find(string lastname, int age) =>
        Collection.Find(customer => customer.Lastname == lastname && customer.Age > age).ToList();

    public Task InsertAsync(List<Customer> customers) => Collection.InsertManyAsync(customers, new() { IsOrdered = false });

    // A filter that needs no translation, as a lambda for each of them would cost more than the rest of the call.
    public Task ReplaceAsync(List<Customer> customers) => Collection.BulkWriteAsync(
        customers.ConvertAll(customer => new ReplaceOneModel<Customer>(
            new BsonDocument("_id", ObjectId.Parse(customer.Id)), customer)
        {
            IsUpsert = true,
        }),
        new() { IsOrdered = false });
}
