using MongoDB.Bson;
using MongoDB.Driver;
using MongoRepositories;

namespace Shop.App;

/// <summary>Brings addresses that were stored as they were typed into the form that queries look for. It is safe to repeat.</summary>
public sealed class LowerCaseEmails : IMongoMigration
{
    public string Name => "0001 Lower-case emails";

    public Task RunAsync(IMongoTemplate template, CancellationToken cancellationToken) =>
        template.InCollection("customers").UpdateMultiAsync(
            Builders<BsonDocument>.Filter.Regex("email", "[A-Z]"),
            Builders<BsonDocument>.Update.Pipeline(new[] { BsonDocument.Parse("{ $set: { email: { $toLower: '$email' } } }") }),
            cancellationToken);
}
