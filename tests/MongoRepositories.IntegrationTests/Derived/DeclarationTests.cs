namespace MongoRepositories.IntegrationTests.Derived;

/// <summary>[Derive], default interface methods, overloads and tokens.</summary>
public class DeclarationTests : RunnerTest<DeclarationTests.IRunners>
{
    public interface IRanked<T> : IRepository<T, int>
        where T : class
    {
        T? FindFirstByOrderByRank();
    }

    public interface IRunners : IRanked<Runner>
    {
        [Derive("FindTop2ByTeamAndRankGreaterThanOrderByRank")]
        List<Runner> Chasers(string team, int rank);

        [Derive("CountByTeam")]
        Task<int> DeleteByRankAsync(string team, CancellationToken token = default);

        List<Runner> FindByRankBetweenOrderByRank(int above, int below);
        List<Runner> FindByRankBetweenOrderByRank(Interval<int> ranks);
        List<Runner> FindByTeam(string team, CancellationToken token);
        Task<Page<Runner>> FindByTeamAsync(string team, PageRequest page, CancellationToken token);
        ValueTask<bool> ExistsByTeamAsync(string team, CancellationToken token);
        Task<long> DeleteByTeamAsync(string team, CancellationToken token);
        Task<List<Runner>> FindByTeamInAsync(string[] teams);

        List<Runner> FindByTeamOrderByRank(string team) => Chasers(team.Trim(), 0);

        async Task<string> DescribeAsync(string team) => $"{team}: {await DeleteByRankAsync(team)}";

        T Winner<T>(Func<Runner, T> read) => read(FindFirstByOrderByRank());

        void Refuse() => throw new FormatException("as written");
    }

    public interface IMisspelt : IRepository<Runner, int>
    {
        [Derive("FindByTaem")]
        List<Runner> Members(string team);
    }

    [Test]
    public async Task Derive_gives_the_query_whatever_the_method_is_called()
    {
        Assert.That(Ids(Runners.Chasers("red", 2)), Is.EqualTo([9, 7]));
        Assert.That(await Runners.DeleteByRankAsync("red"), Is.EqualTo(6));
        Assert.That(Commands.Names, Does.Not.Contain("delete"));
    }

    [Test]
    public void A_wrong_derived_name_is_reported_with_its_method() => Assert.That(
        () => new MongoRepositoryFactory(Database).Create<IMisspelt>(),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("IMisspelt.Members").And.Message.Contains("'Team'"));

    [Test]
    public async Task A_default_method_runs_as_written_even_if_its_name_is_a_query()
    {
        Assert.That(Ids(Runners.FindByTeamOrderByRank(" red ")), Is.EqualTo([11, 9]));
        Assert.That(await Runners.DescribeAsync("blue"), Is.EqualTo("blue: 6"));
        Assert.That(Runners.Winner(runner => runner.Id), Is.EqualTo(12));
        Assert.That(Runners.Refuse, Throws.TypeOf<FormatException>().With.Message.EqualTo("as written"));
    }

    [Test]
    public void Between_excludes_both_ends_unless_an_interval_includes_them()
    {
        int[] Ranks(Interval<int> ranks) => [.. Runners.FindByRankBetweenOrderByRank(ranks).Select(runner => runner.Rank)];

        Assert.That(Runners.FindByRankBetweenOrderByRank(2, 4).Select(runner => runner.Rank), Is.EqualTo([3]));
        Assert.That(Ranks(Interval.Open(2, 4)), Is.EqualTo([3]));
        Assert.That(Ranks(Interval.Closed(2, 4)), Is.EqualTo([2, 3, 4]));
        Assert.That(Ranks(Interval.ClosedOpen(2, 4)), Is.EqualTo([2, 3]));
        Assert.That(Ranks(Interval.OpenClosed(2, 4)), Is.EqualTo([3, 4]));
        Assert.That(Ranks(Interval.AtLeast(11)), Is.EqualTo([11, 12]));
        Assert.That(Ranks(Interval.AtMost(2)), Is.EqualTo([1, 2]));
        Assert.That(Ranks(Interval.Closed(4, 2)), Is.Empty);
    }

    [Test]
    public void A_cancelled_token_stops_a_call_before_it_is_sent()
    {
        var token = new CancellationToken(canceled: true);

        Assert.Catch<OperationCanceledException>(() => Runners.FindByTeam("red", token));
        Assert.CatchAsync<OperationCanceledException>(() => Runners.FindByTeamAsync("red", PageRequest.Of(0, 1), token));
        Assert.CatchAsync<OperationCanceledException>(() => Runners.DeleteByRankAsync("red", token));
        Assert.CatchAsync<OperationCanceledException>(async () => await Runners.ExistsByTeamAsync("red", token));
        Assert.CatchAsync<OperationCanceledException>(() => Runners.DeleteByTeamAsync("red", token));
        Assert.That(Commands.All, Is.Empty);
    }

    [Test]
    public void An_async_method_reports_a_bad_argument_through_its_task()
    {
        var task = Runners.FindByTeamInAsync(null);

        Assert.That(() => task, Throws.ArgumentNullException.With.Property("ParamName").EqualTo("teams"));
    }
}
