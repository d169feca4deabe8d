namespace MongoRepositories.IntegrationTests.Derived;

public class CountExistsDeleteTests : RunnerTest<CountExistsDeleteTests.IRunners>
{
    private static readonly Dictionary<string, Func<IRunners, string, Task<long>>> CountingDeletes = new()
    {
        ["long"] = (runners, team) => Task.FromResult(runners.DeleteByTeam(team)),
        ["int"] = (runners, team) => Task.FromResult<long>(runners.RemoveByTeam(team)),
        ["Task"] = (runners, team) => runners.DeleteByTeamAsync(team),
        ["ValueTask"] = async (runners, team) => await runners.RemoveByTeamAsync(team),
    };

    public interface IRunners : IRepository<Runner, int>
    {
        List<Runner> FindByOrderById();
        long CountBy();
        int CountByTeam(string team);
        Task<long> CountByTeamAsync(string team);
        ValueTask<int> CountRunnersByTeamAsync(string team);
        bool ExistsByTeam(string team);
        Task<bool> ExistsByTeamAsync(string team);
        ValueTask<bool> ExistsRunnerByTeamAsync(string team);
        long DeleteByTeam(string team);
        int RemoveByTeam(string team);
        Task<long> DeleteByTeamAsync(string team);
        ValueTask<int> RemoveByTeamAsync(string team);
        void DeleteByRankLessThan(int rank);
        Task DeleteByRankLessThanAsync(int rank);
        ValueTask RemoveByRankLessThanAsync(int rank);
        bool DeleteAnyByTeam(string team);
        Runner? DeleteOneByTeamOrderByRank(string team);
        Task<Runner?> DeleteOneByTeamAsync(string team, Sort sort);
        List<Runner> DeleteAllByTeamOrderByRank(string team);
        Task<Runner[]> DeleteAllByTeamAsync(string team);
        long DeleteByIdIn(IEnumerable<int> ids);
        long DeleteByTeamStartingWith(string prefix);
    }

    [Test]
    public async Task A_count_comes_as_int_or_long()
    {
        Assert.That(Runners.CountBy(), Is.EqualTo(12));
        Assert.That(Runners.CountByTeam("red"), Is.EqualTo(6));
        Assert.That(await Runners.CountByTeamAsync("blue"), Is.EqualTo(6));
        Assert.That(await Runners.CountRunnersByTeamAsync("green"), Is.Zero);
    }

    [TestCase("red", true)]
    [TestCase("green", false)]
    public async Task Exists_reads_at_most_one_id(string team, bool expected)
    {
        bool[] answers = [Runners.ExistsByTeam(team), await Runners.ExistsByTeamAsync(team), await Runners.ExistsRunnerByTeamAsync(team)];

        Assert.That(answers, Is.All.EqualTo(expected));
        Assert.That(Commands.All.Select(find => (find["limit"].ToInt32(), find["projection"].AsBsonDocument.Names.Single())),
            Is.EqualTo(Enumerable.Repeat((1, "_id"), 3)));
    }

    [Test]
    public async Task A_delete_that_counts_is_one_command([Values("long", "int", "Task", "ValueTask")] string result)
    {
        Assert.That(await CountingDeletes[result](Runners, "red"), Is.EqualTo(6));
        Assert.That(Commands.Names, Is.EqualTo(["delete"]));
        Assert.That(await CountingDeletes[result](Runners, "red"), Is.Zero);
        Assert.That(Ids(Runners.FindByOrderById()), Is.EqualTo([2, 4, 6, 8, 10, 12]));
    }

    [Test]
    public async Task A_delete_may_return_nothing()
    {
        Runners.DeleteByRankLessThan(3);
        Assert.That(Runners.CountBy(), Is.EqualTo(10));
        await Runners.DeleteByRankLessThanAsync(5);
        Assert.That(Runners.CountBy(), Is.EqualTo(8));
        await Runners.RemoveByRankLessThanAsync(10);
        Assert.That(Ids(Runners.FindByOrderById()), Is.EqualTo([1, 2, 3]));
    }

    [Test]
    public void A_delete_that_returns_bool_removes_every_match()
    {
        Assert.That(Runners.DeleteAnyByTeam("red"), Is.True);
        Assert.That(Runners.DeleteAnyByTeam("red"), Is.False);
        Assert.That(Runners.CountBy(), Is.EqualTo(6));
    }

    [Test]
    public async Task A_delete_that_returns_one_entity_removes_exactly_that_one()
    {
        Assert.That(Runners.DeleteOneByTeamOrderByRank("red").Id, Is.EqualTo(11));
        Assert.That((await Runners.DeleteOneByTeamAsync("red", Sort.ByDescending("Rank"))).Id, Is.EqualTo(1));
        Assert.That(Runners.DeleteOneByTeamOrderByRank("green"), Is.Null);
        Assert.That(Ids(Runners.FindByOrderById()), Is.EqualTo([2, 3, 4, 5, 6, 7, 8, 9, 10, 12]));
    }

    [Test]
    public async Task Callers_that_each_delete_one_entity_never_get_the_same()
    {
        var taken = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Runners.DeleteOneByTeamAsync("red", Sort.By("Rank"))));

        Assert.That(taken.Select(runner => runner?.Id), Is.EquivalentTo(new int?[] { 1, 3, 5, 7, 9, 11, null, null }));
    }

    [Test]
    public async Task A_delete_that_returns_a_collection_gives_what_it_removed()
    {
        Assert.That(Ids(Runners.DeleteAllByTeamOrderByRank("red")), Is.EqualTo([11, 9, 7, 5, 3, 1]));
        Assert.That(await Runners.DeleteAllByTeamAsync("red"), Is.Empty);
        Assert.That(Runners.CountBy(), Is.EqualTo(6));
        Assert.That(Ids(await Runners.DeleteAllByTeamAsync("blue")), Is.EquivalentTo([2, 4, 6, 8, 10, 12]));
        Assert.That(Runners.CountBy(), Is.Zero);
    }

    [Test]
    public void An_empty_list_or_a_null_never_widens_a_delete()
    {
        Assert.That(Runners.DeleteByIdIn([]), Is.Zero);
        Assert.That(Runners.DeleteByTeam(null), Is.Zero);
        Assert.That(Runners.DeleteByTeamStartingWith(".*"), Is.Zero);
        Assert.Throws<ArgumentNullException>(() => Runners.DeleteByIdIn(null));
        Assert.Throws<ArgumentNullException>(() => Runners.DeleteByTeamStartingWith(null));
        Assert.That(Runners.CountBy(), Is.EqualTo(12));
    }
}
