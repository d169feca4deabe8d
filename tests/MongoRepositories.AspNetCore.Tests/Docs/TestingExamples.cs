using Microsoft.AspNetCore.Mvc.Testing;

namespace MongoRepositories.AspNetCore.Tests.Docs;

public class TestingExamples
{
    [Test]
    public async Task The_application_runs_on_a_database_of_the_test()
    {
        var server = TestRun.Server;

        var database = server.NewDatabase();
        await using var factory = new WebApplicationFactory<Program>();
        using var client = factory
            .WithWebHostBuilder(host => host.UseSetting("ConnectionStrings:MongoDB", database))
            .CreateClient();

        using var response = await client.GetAsync("/people");

        Assert.That(response.IsSuccessStatusCode);
        await using var services = new ServiceCollection().AddMongoRepositories(mongo => mongo.UseConnectionString(database))
            .BuildServiceProvider();
        Assert.That(services.GetRequiredService<IMongoTemplate>().Count<WebApi.Person>(person => true), Is.EqualTo(60));
    }
}
