using System.Collections.Immutable;
using System.Collections.ObjectModel;
using MongoRepositories.IntegrationTests.Derived.Cases;

namespace MongoRepositories.IntegrationTests.Derived;

public class ResultShapeTests : RunnerTest<ResultShapeTests.IRunners>
{
    private static readonly Type[] Collections =
    [
        typeof(Runner[]), typeof(List<Runner>), typeof(IList<Runner>), typeof(ICollection<Runner>), typeof(IEnumerable<Runner>),
        typeof(IReadOnlyList<Runner>), typeof(IReadOnlyCollection<Runner>), typeof(Collection<Runner>), typeof(ReadOnlyCollection<Runner>),
        typeof(HashSet<Runner>), typeof(ISet<Runner>), typeof(IReadOnlySet<Runner>), typeof(ImmutableArray<Runner>),
        typeof(ImmutableList<Runner>), typeof(IImmutableList<Runner>), typeof(ImmutableHashSet<Runner>), typeof(IImmutableSet<Runner>),
    ];

    public interface IRunners : IRepository<Runner, int>
    {
        Runner? FindByRank(int rank);
        Task<Runner?> FindByRankAsync(int rank, CancellationToken token = default);
        ValueTask<Runner?> GetByRankAsync(int rank);
        Runner? FindByTeam(string team);
        Task<Runner?> FindByTeamAsync(string team);
        Runner? FindByTeam(string team, Limit limit, Sort sort);
        Runner? FindFirstByTeamOrderByRank(string team);
        Task<Runner?> FindTopByTeamAsync(string team, Sort sort);
        Runner? FindTop3ByTeamOrderByRank(string team);
        IEnumerable<Runner> FindAllByTeam(string team);
    }

    [Test]
    public async Task Each_collection_type_holds_the_matches_or_is_empty([Values(null, typeof(Task<>), typeof(ValueTask<>))] Type task)
    {
        MethodDeclaration Declare(Type type, int number) =>
            new(task?.MakeGenericType(type) ?? type, $"FindTop3Shape{number}ByTeamOrderByRank", [typeof(string)]);
        var methods = Collections.Select(Declare).ToList();
        var emitted = new EmittedRepository(typeof(IRepository<Runner, int>), methods);
        var repository = emitted.Create(new MongoRepositoryFactory(Database));

        foreach (var (method, type) in methods.Zip(Collections))
        {
            var red = await Finish(emitted.Call(repository, method, ["red"]));
            var green = await Finish(emitted.Call(repository, method, ["green"]));

            Assert.That(red, Is.InstanceOf(type));
            Assert.That(Ids(red), type.Name.Contains("Set") ? Is.EquivalentTo([11, 9, 7]) : Is.EqualTo([11, 9, 7]), type.Name);
            Assert.That(green, Is.InstanceOf(type).And.Empty);
        }
    }

    [Test]
    public async Task One_entity_is_the_only_match_or_null()
    {
        var winner = new Runner(12, 1, "blue", new("Oslo"));

        Assert.That(new[] { Runners.FindByRank(1), await Runners.FindByRankAsync(1), await Runners.GetByRankAsync(1) },
            Is.All.EqualTo(winner));
        Assert.That(new[] { Runners.FindByRank(0), await Runners.FindByRankAsync(0), await Runners.GetByRankAsync(0) }, Is.All.Null);
    }

    [Test]
    public void Several_matches_for_one_entity_throw_after_reading_two()
    {
        var error = Assert.Throws<IncorrectResultSizeException>(() => Runners.FindByTeam("red"));

        Assert.That(error.Message, Does.Contain("IRunners.FindByTeam"));
        Assert.That(Commands.Only("find")["limit"].ToInt32(), Is.EqualTo(2));
        Assert.ThrowsAsync<IncorrectResultSizeException>(() => Runners.FindByTeamAsync("red"));
    }

    [Test]
    public async Task First_or_top_takes_the_first_of_several()
    {
        Assert.That(Runners.FindFirstByTeamOrderByRank("red").Id, Is.EqualTo(11));
        Assert.That((await Runners.FindTopByTeamAsync("red", Sort.ByDescending("Rank"))).Id, Is.EqualTo(1));
        Assert.That(Runners.FindTop3ByTeamOrderByRank("red").Id, Is.EqualTo(11));
        Assert.That(Commands.Named("find").Select(find => find["limit"].ToInt32()), Is.All.EqualTo(1));
    }

    [Test]
    public void A_limit_of_one_leaves_one_match() =>
        Assert.That(Runners.FindByTeam("red", Limit.Of(1), Sort.By("Rank")).Id, Is.EqualTo(11));

    [Test]
    public void An_enumerable_is_read_once_during_the_call()
    {
        var red = Runners.FindAllByTeam("red");

        Assert.That(Commands.Names, Is.EqualTo(["find"]));
        Assert.That(red.Concat(red).Count(), Is.EqualTo(12));
        Assert.That(Commands.Names, Is.EqualTo(["find"]));
    }

    private static async Task<IEnumerable<Runner>> Finish(object result)
    {
        if ((result as Task ?? result.GetType().GetMethod(nameof(ValueTask.AsTask))?.Invoke(result, [])) is not Task task)
        {
            return (IEnumerable<Runner>)result;
        }

        await task;
        return (IEnumerable<Runner>)task.GetType().GetProperty(nameof(Task<>.Result)).GetValue(task);
    }
}
