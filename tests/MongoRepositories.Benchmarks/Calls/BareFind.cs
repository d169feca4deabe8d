using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoDB.Driver;

namespace MongoRepositories.Benchmarks;

/// <summary>The least that a find through the driver can cost: its filter is made in advance, and its rows are skipped.</summary>
internal sealed class BareFind(IMongoDatabase database, string lastname, int age)
{
    private readonly IMongoCollection<BsonDocument> _collection = database.GetCollection<BsonDocument>("customer");
    private readonly FilterDefinition<BsonDocument> _filter =
        new BsonDocument { ["lastname"] = lastname, ["age"] = new BsonDocument("$gt", age) };

    private readonly FindOptions<BsonDocument, object?> _options = new() { Projection = Builders<BsonDocument>.Projection.As(new Skip()) };

    public async Task<int> CountRowsAsync()
    {
        using var cursor = await _collection.FindAsync(_filter, _options);
        var rows = 0;
        while (await cursor.MoveNextAsync())
        {
            rows += cursor.Current.Count();
        }

        return rows;
    }

    private sealed class Skip : SerializerBase<object?>
    {
        public override object? Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args)
        {
            context.Reader.SkipValue();
            return null;
        }
    }
}
