using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.OnePath;

public sealed class SharedClientTests : DatabaseTest
{
    [Test]
    public void An_aborted_transaction_over_two_databases_of_one_server_leaves_nothing()
    {
        using var services = TwoDatabases(configureSecond: null);

        Assert.That(CountsAfterAbort(services), Is.EqualTo((0, 0)));
        Assert.That(Warnings(services), Is.Empty);
    }

    [Test]
    public void A_write_through_a_client_with_other_settings_is_warned_of_once()
    {
        using var services = TwoDatabases(settings => settings.ApplicationName = "second");

        CountsAfterAbort(services);

        Assert.That(CountsAfterAbort(services), Is.EqualTo((0, 1)));
        Assert.That(Warnings(services).Single(), Does.StartWith("IMemos.SaveAsync writes through another client").And.Contain("same"));
    }

    private static IEnumerable<string> Warnings(IServiceProvider services) => services.GetFakeLogCollector().GetSnapshot()
        .Where(entry => entry is { Level: LogLevel.Warning, Id.Name: "OutsideTransaction" }).Select(entry => entry.Message);

    private static (long, long) CountsAfterAbort(IServiceProvider services)
    {
        var (visits, memos) = (services.GetRequiredService<IVisits>(), services.GetRequiredService<IMemos>());
        Assert.Throws<InvalidDataException>(() => services.GetRequiredService<IMongoTransactions>().Run(() =>
        {
            visits.Save(new(1));
            memos.Save(new(1));
            throw new InvalidDataException();
        }));
        return (visits.Count(), memos.Count());
    }

    private ServiceProvider TwoDatabases(Action<MongoClientSettings> configureSecond) => new ServiceCollection().AddFakeLogging()
        .AddMongoRepositories(mongo => mongo.UseConnectionString(ConnectionString).AddRepository<IVisits>())
        .AddMongoRepositories(mongo => mongo
            .UseConnectionString(ConnectionString, configureSecond).UseDatabase(NewDatabaseName()).AddRepository<IMemos>())
        .BuildServiceProvider();

    public interface IVisits : IMongoRepository<Visit, int>;

    public interface IMemos : IMongoRepository<Memo, int>;

    public sealed record Visit(int Id);

    public sealed record Memo(int Id);
}
