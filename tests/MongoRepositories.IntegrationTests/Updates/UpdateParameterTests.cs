using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Updates;

public sealed class UpdateParameterTests(Way way) : BothWaysTest(way)
{
    private static readonly UpdateDefinition<Sailor> Promote = Builders<Sailor>.Update.Inc(sailor => sailor.Rank, 1);

    [Test]
    public async Task The_update_takes_the_steps_of_any_other()
    {
        Store(
            "sailor",
            "{ _id: 1, family: 'Lee', rank: 1, version: 1, ship: 'a' }",
            "{ _id: 2, family: 'Lee', rank: 2, version: 1, ship: 'a' }",
            "{ _id: 3, family: 'Lee', rank: 1, version: 1, ship: 'b' }");
        Services.AddSingleton<ITenantProvider<string>, ShipA>();
        var sailors = Twin(Factory().Create<ISailors>());
        var pipeline = Builders<Sailor>.Update.Pipeline(
            PipelineDefinition<Sailor, Sailor>.Create("{ $set: { rank: { $add: ['$rank', 10] } } }"));

        Assert.That(await sailors.FindAndUpdateByFamilyAsync("Lee", Promote), Is.EqualTo(2));
        Assert.That(sailors.ChangeSeniors(pipeline, 3), Is.True);
        Assert.ThrowsAsync<ArgumentNullException>(() => sailors.FindAndUpdateByFamilyAsync("Lee", null));
        Assert.That(() => sailors.UpdateAll(Builders<Sailor>.Update.Set(sailor => sailor.Ship, "b")), Throws.Exception);

        var stored = Stored("sailor").Select(one => (one["rank"].ToInt32(), one["version"].ToInt32(), one.Contains("changed")));
        Assert.That(stored, Is.EqualTo([(2, 2, true), (13, 3, true), (1, 1, false)]));
    }

    [Test]
    public void What_cannot_be_honoured_is_refused()
    {
        var error = Assert.Throws<RepositoryDefinitionException>(() => Factory().Create<IWrong>());

        foreach (var method in typeof(IWrong).GetMethods())
        {
            Assert.That(error.Problems, Has.Some.Contains($".{method.Name}:"));
        }
    }

    public interface ISailors : IRepository<Sailor, int>
    {
        int FindAndUpdateByFamily(string family, UpdateDefinition<Sailor> update);
        Task<int> FindAndUpdateByFamilyAsync(string family, UpdateDefinition<Sailor> update);
        [Query("{ Rank: { $gte: ?1 } }")] bool ChangeSeniors(UpdateDefinition<Sailor> update, int rank);
        void UpdateAll(UpdateDefinition<Sailor> update);
    }

    public interface IWrong : IRepository<Sailor, int>
    {
        int UpdateFirst3ByFamily(string family, UpdateDefinition<Sailor> update);
        int FindAndUpdateTopByFamily(string family, UpdateDefinition<Sailor> update);
        int Top3ByFamily(string family, UpdateDefinition<Sailor> update);
        int FindOneAndUpdateByFamily(string family, UpdateDefinition<Sailor> update);
        [Query("{ Rank: 1 }")] int PromoteFirst2(UpdateDefinition<Sailor> update);
        Sailor FindByFamily(string family, UpdateDefinition<Sailor> update);
        int UpdateByRank(int rank, UpdateDefinition<ShipA> update);
        [Update("{ $inc: { Rank: 1 } }")] int UpdateByFamily(string family, UpdateDefinition<Sailor> update);
        [Aggregation("{ $match: {} }")] void Aggregated(UpdateDefinition<Sailor> update);
    }

    public sealed class Sailor
    {
        public int Id { get; set; }
        public string Family { get; set; }
        public int Rank { get; set; }
        [Version] public int Version { get; set; }
        [TenantId] public string Ship { get; set; }
        [LastModifiedDate] public DateTime? Changed { get; set; }
    }

    public sealed class ShipA : ITenantProvider<string>
    {
        public string GetCurrentTenant() => "a";
    }
}
