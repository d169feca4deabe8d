using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.AspNetCore.Tests;

public enum Override { ConfigureAppConfiguration, UseSetting }

[TestFixture(Override.ConfigureAppConfiguration)]
[TestFixture(Override.UseSetting)]
public sealed class OverrideTests(Override way)
{
    private const string Connection = "ConnectionStrings:MongoDB", Mode = "MongoRepositories:IndexMode";

    [Test]
    public async Task A_test_writes_to_its_own_database_and_never_to_the_developers()
    {
        var (developers, own) = (TestRun.NewDatabase(), TestRun.NewDatabase());
        await using var root = new WebApplicationFactory<ConfiguredApp>();

        await PostAsync(With(root, new() { [Connection] = developers }, new() { [Connection] = own }));

        Assert.That(Notes(own).CountDocuments("{}"), Is.EqualTo(1));
        Assert.That(Notes(developers).Database.ListCollectionNames().ToList(), Is.Empty);
    }

    [TestCase(null)]
    [TestCase("<see user secrets>")]
    public async Task The_override_may_be_the_only_valid_value(string? developers)
    {
        var own = TestRun.NewDatabase();
        await using var root = new WebApplicationFactory<ConfiguredApp>();
        Dictionary<string, string> wrong = developers is null ? [] : new() { [Connection] = developers, [Mode] = "Sometimes" };

        await PostAsync(With(root, wrong, new() { [Connection] = own, [Mode] = "None" }));

        Assert.That(Notes(own).CountDocuments("{}"), Is.EqualTo(1));
        Assert.That(Notes(own).Indexes.List().ToList().Select(index => index["name"].AsString), Is.EqualTo(["_id_"]));
    }

    [Test]
    public async Task A_value_that_nothing_corrects_stops_the_start()
    {
        await using var root = new WebApplicationFactory<ConfiguredApp>();
        var factory = With(root, [], new() { [Mode] = "Sometimes" });

        var error = Assert.Throws<RepositoryDefinitionException>(() => factory.CreateClient());

        Assert.That(error.Problems, Has.Count.EqualTo(2).And.One.Contains($"no {Connection}").And.One.Contains(Mode));
    }

    private static IMongoCollection<BsonDocument> Notes(string connectionString) =>
        new MongoClient(TestRun.Server.ConnectionString).GetDatabase(new MongoUrl(connectionString).DatabaseName)
            .GetCollection<BsonDocument>("note");

    private static async Task PostAsync(WebApplicationFactory<ConfiguredApp> factory) =>
        (await factory.CreateClient().PostAsync("/notes/hello", null)).EnsureSuccessStatusCode();

    private WebApplicationFactory<ConfiguredApp> With(
        WebApplicationFactory<ConfiguredApp> root, Dictionary<string, string> developers, Dictionary<string, string> overrides) =>
        root.WithWebHostBuilder(host =>
        {
            host.UseContentRoot(AppContext.BaseDirectory).UseSetting("hostBuilder:reloadConfigOnChange", "false");
            host.ConfigureLogging(logging => logging.ClearProviders());
            developers.ToList().ForEach(setting => host.UseSetting($"Developer:{setting.Key}", setting.Value));
            if (way == Override.UseSetting)
            {
                overrides.ToList().ForEach(setting => host.UseSetting(setting.Key, setting.Value));
            }
            else
            {
                host.ConfigureAppConfiguration((_, configuration) => configuration.AddInMemoryCollection(overrides));
            }
        });
}
