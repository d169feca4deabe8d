using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Derived;

public class SortAndLimitTests : RunnerTest<SortAndLimitTests.IRunners>
{
    public interface IRunners : IRepository<Runner, int>
    {
        List<Runner> FindByTeam(string team, Sort sort);
        List<Runner> FindByOrderByTeamDesc(Sort sort, Limit limit);
        Task<List<Runner>> FindByTeamOrderByRankAsync(Limit limit, string team);
        List<Runner> FindByOrderByRank(Limit? limit);
        IAsyncEnumerable<Runner> StreamByOrderByRank(Limit limit);
    }

    [Test]
    public void A_sort_names_properties_in_any_case_and_is_sent_in_stored_names()
    {
        var red = Runners.FindByTeam("red", Sort.By("club.CITY").And(Sort.ByDescending<Runner>(runner => runner.Rank)));

        Assert.That(Ids(red), Is.EqualTo([7, 9, 11, 1, 3, 5]));
        Assert.That(Commands.Only("find")["sort"].ToJson(), Is.EqualTo(BsonDocument.Parse("{ 'club.town': 1, rank: -1 }").ToJson()));
    }

    [Test]
    public void Null_and_unsorted_send_no_sort()
    {
        Assert.That(Runners.FindByTeam("red", null).Concat(Runners.FindByTeam("red", Sort.Unsorted)).Count(), Is.EqualTo(12));
        Assert.That(Commands.All.Select(find => find.Contains("sort")), Is.EqualTo([false, false]));
    }

    [Test]
    public void The_keys_of_the_name_come_first_and_take_a_new_direction_for_one_call_only()
    {
        Assert.That(Ids(Runners.FindByOrderByTeamDesc(Sort.By("Rank", "Team"), Limit.Of(2))), Is.EqualTo([12, 10]));
        Assert.That(Ids(Runners.FindByOrderByTeamDesc(Sort.By("Rank"), Limit.Of(2))), Is.EqualTo([11, 9]));
    }

    [Test]
    public void A_key_given_twice_in_one_sort_takes_the_later_direction() =>
        Assert.That(Ids(Runners.FindByTeam("red", Sort.ByDescending("Id").And(Sort.By("Id")))), Is.EqualTo([1, 3, 5, 7, 9, 11]));

    [Test]
    public void A_property_that_is_not_stored_is_refused(
        [Values("Rnak", "Cheer", "Club.town", "Rank.Value", "$natural", "Club.")] string name)
    {
        Assert.That(() => Runners.FindByTeam("red", Sort.By(name)), Throws.TypeOf<UnknownPropertyException>().With.Message.Contains(name));
        Assert.That(Commands.All, Is.Empty);
    }

    [Test]
    public async Task A_limit_caps_lists_and_streams_and_the_default_caps_nothing()
    {
        Assert.That(Ids(await Runners.FindByTeamOrderByRankAsync(Limit.Of(2), "red")), Is.EqualTo([11, 9]));
        Assert.That(Ids(await Runners.StreamByOrderByRank(Limit.Of(3)).ToListAsync()), Is.EqualTo([12, 11, 10]));
        Assert.That(await Runners.FindByTeamOrderByRankAsync(default, "red"), Has.Count.EqualTo(6));
        Assert.That(Runners.FindByOrderByRank(null), Has.Count.EqualTo(12));
        Assert.That(Runners.FindByOrderByRank(Limit.Of(1)), Has.Count.EqualTo(1));
    }
}
