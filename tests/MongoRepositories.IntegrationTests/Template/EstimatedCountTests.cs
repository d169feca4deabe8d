using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.IntegrationTests.Template;

public sealed class EstimatedCountTests(Way way) : BothWaysTest(way)
{
    [Test]
    public async Task The_metadata_is_read()
    {
        Store("boats", "{ _id: 1 }", "{ _id: 2 }");
        var services = Container(mongo => mongo.AddRepository<IBoats>()).CreateScope().ServiceProvider;

        Assert.That(await Resolve<IMongoTemplate>(services).EstimatedCountAsync<Boat>(), Is.EqualTo(2));
        Assert.That(await Resolve<IBoats>(services).EstimatedCountAsync(), Is.EqualTo(2));
        Assert.That(Commands.Names, Is.EqualTo(["count", "count"]));
    }

    [Test]
    public async Task A_count_that_would_be_wrong_is_refused()
    {
        Store("boats", "{ _id: 1 }", "{ _id: 2 }");
        var services = Container(mongo => mongo.AddQueryFilter<Boat>(_ => boat => boat.Id == 1)).CreateScope().ServiceProvider;
        var template = services.GetRequiredService<IMongoTemplate>();
        var unfiltered = Twin(template.IgnoringFilters());

        AssertRefused(() => Twin(template).EstimatedCountAsync<Boat>(), "query filter");
        AssertRefused(() => unfiltered.EstimatedCountAsync<Yacht>(), "other classes");
        AssertRefused(
            () => InTransactionAsync(services.GetRequiredService<IMongoTransactions>(), () => unfiltered.EstimatedCountAsync<Boat>()),
            "transaction");
        Assert.That(await unfiltered.EstimatedCountAsync<Boat>(), Is.EqualTo(2));
    }

    [Test]
    public void An_estimate_takes_no_condition() => Assert.That(
        () => Create<IConditional>(), Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("whole collection"));

    private static void AssertRefused(Func<Task> call, string cause) =>
        Assert.That(Assert.ThrowsAsync<InvalidOperationException>(() => call()).Message, Does.Contain(cause));

    public interface IBoats : IRepository<Boat, int>
    {
        long EstimatedCount();
        Task<long> EstimatedCountAsync(CancellationToken cancellationToken = default);
    }

    public interface IConditional : IRepository<Boat, int>
    {
        long EstimatedCount(int id);
    }

    [Document("boats")]
    public record Boat(int Id);

    public sealed record Yacht(int Id) : Boat(Id);
}
