using System.Linq.Expressions;
using System.Text.RegularExpressions;
using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.AsLoaded;

/// <summary>Seeded conditions on seeded documents must select what LINQ to Objects selects among the loaded objects.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Globalization", "CA1310", Justification = "The server translates these overloads.")]
[System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1860", Justification = "Any is one of the shapes under test.")]
[System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1862", Justification = "The server translates this comparison.")]
public class DifferentialTests : AsLoadedTest
{
    private const int Rounds = 4;

    private IJobs _jobs;
    private List<Job> _loaded;

    [SetUp]
    public void StoreJobs()
    {
        var random = new Random(13);
        Database.GetCollection<BsonDocument>("job").InsertMany(Enumerable.Range(1, 60).Select(id => OldJobs.Next(random, id)));
        _jobs = Factory().Create<IJobs>();
        _loaded = [.. _jobs.FindAll()];
    }

    [Test]
    public void A_derived_query_a_lambda_and_LINQ_select_what_the_loaded_objects_meet()
    {
        var random = new Random(1);
        HashSet<string> wrong = [];
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (condition, derived) in Conditions(_jobs, random, round))
            {
                Compare(condition, "derived", derived, wrong);
                Compare(condition, "lambda", () => _jobs.FindAll(condition), wrong);
                Compare(Not(condition), "LINQ", () => _jobs.AsQueryable().Where(Not(condition)), wrong);
            }
        }

        Assert.That(string.Join('\n', wrong), Is.Empty);
    }

    [Test]
    public void Conditions_that_are_combined_do_so_too()
    {
        var random = new Random(2);
        var conditions = Enumerable.Range(0, Rounds)
            .SelectMany(round => Conditions(_jobs, random, round), (_, one) => one.Lambda).ToArray();
        HashSet<string> wrong = [];
        for (var count = 0; count < 150; count++)
        {
            var parts = random.GetItems(conditions, 3);
            var both = Join(parts[0], Not(parts[1]), Expression.AndAlso);
            var combined = Join(both, parts[2], count % 2 == 0 ? Expression.OrElse : Expression.AndAlso);
            Compare(combined, "lambda", () => _jobs.FindAll(combined), wrong);
        }

        Assert.That(string.Join('\n', wrong), Is.Empty);
    }

    [Test]
    public void LINQ_selects_and_groups_loaded_values()
    {
        static List<string> Run(IQueryable<Job> jobs) =>
        [
            .. jobs.Select(x => new { x.Id, x.Priority, x.State }).Where(x => x.Priority == 2 && x.State != JobState.New).AsEnumerable()
                .Select(row => $"{row}"),
            .. jobs.GroupBy(x => x.State).Select(same => new { same.Key, Sum = same.Sum(x => x.Priority) }).AsEnumerable()
                .Select(row => $"{row}"),
        ];

        Assert.That(Run(_jobs.AsQueryable()), Is.EquivalentTo(Run(_loaded.AsQueryable())));
    }

    [Test]
    public void Without_the_option_these_documents_give_other_rows()
    {
        var stored = new MongoRepositoryFactory(Database).Create<IJobs>();

        Assert.That(stored.FindByArchivedFalse(), Has.Count.LessThan(_jobs.FindByArchivedFalse().Count));
        Assert.That(stored.FindByState(JobState.Running), Has.Count.LessThan(_jobs.FindByState(JobState.Running).Count));
    }

    private static (Expression<Func<Job, bool>> Lambda, Func<IEnumerable<Job>> Derived)[] Conditions(IJobs jobs, Random random, int round)
    {
        T Pick<T>(params T[] values) => values[round % values.Length];
        var (n, m, flag, text) = (round, round + random.Next(1, 4), Pick(true, false), Pick("a", "b", "ab"));
        var (state, rights) = (Pick(Enum.GetValues<JobState>()), (Rights)round);
        var (numbers, states) = (new[] { n, random.Next(4) }, new[] { state, (JobState)random.Next(3) });
        var (ratio, price, weight) = (Pick(0, 2.1f, 2.2f, 3), Pick(0, 0.1m, 0.3m, 1), Pick(0, 0.1, 0.3, 1));
        var (at, end) = (Pick(default, Midnight(1), Midnight(2).ToOffset(TimeSpan.FromHours(5))), Midnight(3));
        var (day, took) = (DateOnly.FromDateTime(at.UtcDateTime), TimeSpan.FromMinutes(round % 2));
        var key = Pick(Guid.Empty, new Guid("00112233-4455-6677-8899-aabbccddeeff"));
        return
        [
            (x => !x.Archived, () => jobs.FindByArchivedFalse()),
            (x => x.Archived, () => jobs.FindByArchivedTrue()),
            (x => x.Active, () => jobs.FindByActiveTrue()),
            (x => !x.Active, () => jobs.FindByActiveFalse()),
            (x => x.Archived == flag, () => jobs.FindByArchived(flag)),
            (x => x.Active != flag, () => jobs.FindByActiveNot(flag)),
            (x => x.Tries == n, () => jobs.FindByTries(n)),
            (x => x.Tries != n, () => jobs.FindByTriesNot(n)),
            (x => x.Tries < n, () => jobs.FindByTriesLessThan(n)),
            (x => x.Tries >= n, () => jobs.FindByTriesGreaterThanEqual(n)),
            (x => x.Priority == n, () => jobs.FindByPriority(n)),
            (x => x.Priority != n, () => jobs.FindByPriorityNot(n)),
            (x => x.Priority < n, () => jobs.FindByPriorityLessThan(n)),
            (x => x.Priority >= n, () => jobs.FindByPriorityGreaterThanEqual(n)),
            (x => x.Quota == n, () => jobs.FindByQuota(n)),
            (x => x.Quota != n, () => jobs.FindByQuotaNot(n)),
            (x => x.Quota < n, () => jobs.FindByQuotaLessThan(n)),
            (x => x.Quota >= n, () => jobs.FindByQuotaGreaterThanEqual(n)),
            (x => x.Level == n, () => jobs.FindByLevel(n)),
            (x => x.Level > n, () => jobs.FindByLevelGreaterThan(n)),
            (x => x.Limit <= n, () => jobs.FindByLimitLessThanEqual(n)),
            (x => x.Limit != n, () => jobs.FindByLimitNot(n)),
            (x => x.Priority > n && x.Priority < m, () => jobs.FindByPriorityBetween(n, m)),
            (x => numbers.Contains(x.Tries), () => jobs.FindByTriesIn(numbers)),
            (x => !numbers.Contains(x.Priority), () => jobs.FindByPriorityNotIn(numbers)),
            (x => x.Quota == null, () => jobs.FindByQuotaIsNull()),
            (x => x.Quota.HasValue, () => jobs.FindByQuotaIsNotNull()),
            (x => x.Queue == null, () => jobs.FindByQueueIsNull()),
            (x => x.Home != null, () => jobs.FindByHomeIsNotNull()),
            (x => string.IsNullOrEmpty(x.Title), () => jobs.FindByTitleIsEmpty()),
            (x => !string.IsNullOrEmpty(x.Queue), () => jobs.FindByQueueIsNotEmpty()),
            (x => x.Queue == text, () => jobs.FindByQueue(text)),
            (x => x.Title != text, () => jobs.FindByTitleNot(text)),
            (x => x.Queue.ToLowerInvariant() == text, () => jobs.FindByQueueIgnoreCase(text)),
            (x => x.Queue.StartsWith(text), () => jobs.FindByQueueStartingWith(text)),
            (x => x.Queue.EndsWith(text), () => jobs.FindByQueueEndingWith(text)),
            (x => x.Queue.Contains(text), () => jobs.FindByQueueContaining(text)),
            (x => !x.Queue.Contains(text), () => jobs.FindByQueueNotContaining(text)),
            (x => x.Queue.Contains(text), () => jobs.FindByQueueLike(text)),
            (x => !x.Queue.Contains(text), () => jobs.FindByQueueNotLike(text)),
            (x => Regex.IsMatch(x.Queue, text), () => jobs.FindByQueueRegex(text)),
            (x => x.Notes.Count == 0, () => jobs.FindByNotesIsEmpty()),
            (x => !x.Tags.Any(), () => jobs.FindByTagsIsEmpty()),
            (x => x.Tags.Count != 0, () => jobs.FindByTagsIsNotEmpty()),
            (x => x.Tags == null, () => jobs.FindByTagsIsNull()),
            (x => x.Tags.Contains(text), () => jobs.FindByTagsContaining(text)),
            (x => x.Tags.All(tag => tag != text), () => jobs.FindByTagsNotContaining(text)),
            (x => x.Home.Floor == n, () => jobs.FindByHomeFloor(n)),
            (x => x.Home.Zip != n, () => jobs.FindByHomeZipNot(n)),
            (x => x.Home.Floor < n, () => jobs.FindByHomeFloorLessThan(n)),
            (x => x.Site != null && x.Site.Floor == n, () => jobs.FindBySiteFloor(n)),
            (x => x.Site == null || x.Site.Zip != n, () => jobs.FindBySiteZipNot(n)),
            (x => x.Tool != null && x.Tool.Size == n, () => jobs.FindByToolSize(n)),
            (x => x.State == state, () => jobs.FindByState(state)),
            (x => x.State != state, () => jobs.FindByStateNot(state)),
            (x => !states.Contains(x.State), () => jobs.FindByStateNotIn(states)),
            (x => x.Stage == state, () => jobs.FindByStage(state)),
            (x => x.Stage > state, () => jobs.FindByStageGreaterThan(state)),
            (x => x.Stage <= state, () => jobs.FindByStageLessThanEqual(state)),
            (x => x.Rights == rights, () => jobs.FindByRights(rights)),
            (x => x.Past.Contains(state), () => jobs.FindByPastContaining(state)),
            (x => x.Lines.Any(line => line.State == state), () => jobs.FindByLinesState(state)),
            (x => x.Lines.Any(line => line.Qty == n), () => jobs.FindByLinesQty(n)),
            (x => x.Lines.All(line => line.Qty != n), () => jobs.FindByLinesQtyNot(n)),
            (x => x.Lines.Any(line => line.Qty < n), () => jobs.FindByLinesQtyLessThan(n)),
            (x => x.Lines.Any(line => line.Qty > n && line.Qty < m), () => jobs.FindByLinesQtyBetween(n, m)),
            (x => x.Lines.Any(line => line.Share == ratio), () => jobs.FindByLinesShare(ratio)),
            (x => x.Ratio == ratio, () => jobs.FindByRatio(ratio)),
            (x => x.Ratio != ratio, () => jobs.FindByRatioNot(ratio)),
            (x => x.Ratio > ratio, () => jobs.FindByRatioGreaterThan(ratio)),
            (x => x.Ratio >= ratio, () => jobs.FindByRatioGreaterThanEqual(ratio)),
            (x => x.Ratio < ratio, () => jobs.FindByRatioLessThan(ratio)),
            (x => x.Ratio <= ratio, () => jobs.FindByRatioLessThanEqual(ratio)),
            (x => x.Price == price, () => jobs.FindByPrice(price)),
            (x => x.Price != price, () => jobs.FindByPriceNot(price)),
            (x => x.Price > price, () => jobs.FindByPriceGreaterThan(price)),
            (x => x.Price >= price, () => jobs.FindByPriceGreaterThanEqual(price)),
            (x => x.Price < price, () => jobs.FindByPriceLessThan(price)),
            (x => x.Price <= price, () => jobs.FindByPriceLessThanEqual(price)),
            (x => x.Weight == weight, () => jobs.FindByWeight(weight)),
            (x => x.Weight > weight, () => jobs.FindByWeightGreaterThan(weight)),
            (x => x.Weight <= weight, () => jobs.FindByWeightLessThanEqual(weight)),
            (x => x.At == at, () => jobs.FindByAt(at)),
            (x => x.At != at, () => jobs.FindByAtNot(at)),
            (x => x.At > at, () => jobs.FindByAtGreaterThan(at)),
            (x => x.At >= at, () => jobs.FindByAtGreaterThanEqual(at)),
            (x => x.At < at, () => jobs.FindByAtLessThan(at)),
            (x => x.At <= at, () => jobs.FindByAtLessThanEqual(at)),
            (x => x.Day == day, () => jobs.FindByDay(day)),
            (x => x.Day > day, () => jobs.FindByDayGreaterThan(day)),
            (x => x.Day <= day, () => jobs.FindByDayLessThanEqual(day)),
            (x => x.Took == took, () => jobs.FindByTook(took)),
            (x => x.Key != key, () => jobs.FindByKeyNot(key)),
            (x => (!x.Archived && x.State != state) || x.Tries < n, () => jobs.FindByArchivedFalseAndStateNotOrTriesLessThan(state, n)),
            (x => x.At > at && x.At < end, () => jobs.FindByAtAfterAndAtBefore(at, end)),
            (x => x.Tries < x.Priority, null),
            (x => x.Tries == x.Level, null),
            (x => x.Limit < x.Priority, null),
            (x => x.Limit == x.Quota, null),
            (x => x.Limit + 1 <= x.Tries, null),
            (x => x.Tries + x.Priority > n, null),
            (x => x.Priority % 2 == 0, null),
            (x => x.Archived == x.Active, null),
            (x => x.Title == x.Queue, null),
            (x => x.Queue.Length == n, null),
            (x => x.Home.Floor > x.Tries, null),
            (x => x.Site != null && x.Site.Floor == x.Level, null),
            (x => (x.Limit ?? 2) > x.Tries, null),
            (x => x.Tags.Count == n, null),
            (x => x.Tags.Count > n, null),
            (x => x.Notes.Count <= n, null),
            (x => x.Tags.Count > x.Tries, null),
            (x => x.Tags.Any(tag => tag.StartsWith(text)), null),
            (x => x.Past.Contains(x.State), null),
            (x => x.Past.Any(past => past != state), null),
            (x => x.Past.Any(past => states.Contains(past)), null),
            (x => x.Lines.Count(line => line.Qty == n) == 1, null),
            (x => x.Lines.Sum(line => line.Qty) > n, null),
            (x => x.Lines.Any(line => line.Qty > x.Tries), null),
            (x => x.Lines.Any(line => line.State == x.State), null),
            (x => x.Lines.All(line => line.Qty >= n && line.State != state), null),
            (x => x.Lines.Count > 0 && x.Lines[0].Qty == n, null),
            (x => x.Lines.Select(line => line.Qty).Contains(n), null),
            (x => x.Rooms.ContainsKey("a") && x.Rooms["a"].Floor == n, null),
            (x => x.Stage.HasFlag(state), null),
            (x => x.Ratio > 2.1, null),
            (x => x.Ratio <= 2.1, null),
            (x => x.Tool is Drill && ((Drill)x.Tool).Speed == n, null),
        ];
    }

    private static DateTimeOffset Midnight(int day) => new(2020, 1, day, 0, 0, 0, TimeSpan.Zero);

    private static Expression<Func<Job, bool>> Not(Expression<Func<Job, bool>> condition) =>
        condition.Update(Expression.Not(condition.Body), condition.Parameters);

    private static Expression<Func<Job, bool>> Join(
        Expression<Func<Job, bool>> left, Expression<Func<Job, bool>> right, Func<Expression, Expression, Expression> join) =>
        left.Update(join(left.Body, new SameJob(left.Parameters[0]).Visit(right.Body)), left.Parameters);

    private void Compare(Expression<Func<Job, bool>> condition, string route, Func<IEnumerable<Job>> find, HashSet<string> wrong)
    {
        if (find is null)
        {
            return;
        }

        var expected = _loaded.Where(condition.Compile()).Select(job => job.Id);
        Commands.Clear();
        try
        {
            if (!find().Select(job => job.Id).Order().SequenceEqual(expected))
            {
                wrong.Add($"{route} {condition.Body}: {Commands.All[0].GetValue("filter", null) ?? Commands.All[0]["pipeline"]}");
            }
        }
        catch (Exception error) when (error is DataAccessException or MongoDB.Driver.Linq.ExpressionNotSupportedException)
        {
            wrong.Add($"{route} {condition.Body}: {error.Message}");
        }
    }

    private sealed class SameJob(ParameterExpression job) : ExpressionVisitor
    {
        protected override Expression VisitParameter(ParameterExpression node) => node.Type == typeof(Job) ? job : node;
    }
}
