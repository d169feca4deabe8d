using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Docs;

public class TenantsExamples : DatabaseTest
{
    public class Quote
    {
        public string? Id { get; set; }
        [TenantId] public string? TenantId { get; set; }
        [Indexed(Unique = true)] public required string Number { get; set; }
    }

    public class CurrentTenant : ITenantProvider<string>
    {
        public string? Id { get; set; }

        public string? GetCurrentTenant() => Id;
    }

    public interface IQuotes : IMongoRepository<Quote, string>
    {
        [IgnoreQueryFilters(QueryFilterNames.Tenant)]
        long CountByNumber(string number);
    }

    [Test]
    public async Task Tenants()
    {
        var services = new ServiceCollection().AddMongoRepositories(mongo => mongo.UseDatabase(_ => Database).AddRepository<IQuotes>());
        services.AddScoped<CurrentTenant>();
        services.AddScoped<ITenantProvider<string>>(provider => provider.GetRequiredService<CurrentTenant>());
        await using var container = services.BuildServiceProvider(validateScopes: true);
        await using var scope = container.CreateAsyncScope();
        scope.ServiceProvider.GetRequiredService<CurrentTenant>().Id = "acme";
        var quotes = scope.ServiceProvider.GetRequiredService<IQuotes>();
        var template = scope.ServiceProvider.GetRequiredService<IMongoTemplate>();
        Store("quote", "{ number: 'Q-1' }");
        quotes.Save(new() { Number = "Q-1" });
        Assert.That((quotes.Count(), quotes.CountByNumber("Q-1")), Is.EqualTo((1, 2)));

        await template.IgnoringFilters(QueryFilterNames.Tenant).UpdateMultiAsync(
            (Quote quote) => quote.TenantId == null, Builders<Quote>.Update.Set(quote => quote.TenantId, "acme"));

        Assert.That(quotes.Count(), Is.EqualTo(2));
    }
}
