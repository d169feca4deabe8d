using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.DependencyInjection;
using RangeAttribute = System.ComponentModel.DataAnnotations.RangeAttribute;

namespace MongoRepositories.IntegrationTests.Docs;

public class ValidationExamples : DatabaseTest
{
    public record Line([Required] string Sku, [Range(1, 99)] int Quantity);

    public record Order(string? Id, [Required, EmailAddress] string Email, [MinLength(1)] List<Line> Lines);

    public interface IOrderRepository : IMongoRepository<Order, string>;

    [Test]
    public async Task The_examples_run()
    {
        var (services, connectionString) = (new ServiceCollection(), ConnectionString);
        services.AddMongoRepositories(mongo => mongo
            .UseConnectionString(connectionString)
            .UseValidation()
            .AddRepository<IOrderRepository>());
        await using var provider = services.BuildServiceProvider();
        var orders = provider.GetRequiredService<IOrderRepository>();
        List<string> errors = [];

        try
        {
            await orders.SaveAsync(new(null, "ann@example.org", [new("lamp", 1), new("bulb", 0)]));
        }
        catch (EntityValidationException error)
        {
            // Lines[1].Quantity: The field Quantity must be between 1 and 99.
            errors.AddRange(error.Failures.Select(failure => $"{failure.Path}: {failure.Message}"));
        }

        Assert.That(errors, Is.EqualTo(["Lines[1].Quantity: The field Quantity must be between 1 and 99."]));
    }
}
