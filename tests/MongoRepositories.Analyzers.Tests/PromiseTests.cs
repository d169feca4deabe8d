using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;

namespace MongoRepositories.Analyzers.Tests;

public class PromiseTests
{
    private const string Model = """
        public enum State { Pending, InProgress, Job, Page }
        public record Line(string Kind, int Price);
        public record Job(
            string Id, string Owner, bool Expired, bool IsActive, DateTime? ArchivedAt, State State, List<Line> Lines, List<int> Scores);
        public record Brief(string Owner, bool Expired);
        """;

    private const string Expire = "[Update(\"{ $set: { Expired: true } }\")] ";
    private const string Changes = "IAsyncEnumerable<EntityChange<Job>> ";

    private const string Filtered = "[Query(\"{}\")] [Update(\"{ $set: { 'Lines.$[one].Price': ?0 } }\", ArrayFilters = ";

    [TestCase("long DeleteExpiredByOwner(string a);", "MREP107 Expired")]
    [TestCase("List<Job> FindActiveJobsByOwner(string a);", "MREP107 ActiveJobs")]
    [TestCase("List<Job> FindInactiveByOwner(string a);", "MREP107 Inactive")]
    [TestCase("List<Brief> FindArchivedByOwner(string a);", "MREP107 Archived")]
    [TestCase("long CountPendingByOwner(string a);", "MREP107 Pending")]
    [TestCase("bool ExistsInProgressByOwner(string a);", "MREP107 InProgress")]
    [TestCase("void DeleteLinesByOwner(string a);", "MREP107 Lines")]
    [TestCase("[Update(\"{ $set: { Expired: true } }\")] void ExpirePendingByOwner(string a);", "MREP107 Pending")]
    [TestCase("[Update(\"{ $set: { Expired: true } }\")] void MarkExpiredByOwner(string a);", "")]
    [TestCase(Expire + "long FirstByOwner(string a);", "MREP107 First")]
    [TestCase(Expire + "long FindOneAndUpdateByOwner(string a);", "MREP107 One")]
    [TestCase(Expire + "[Query(\"{}\")] bool ExpireFirstJob();", "MREP107 ExpireFirstJob")]
    [TestCase(Expire + "[Query(\"{}\", Sort = \"{ Id: 1 }\")] bool ExpireFirstJob();", "")]
    [TestCase(Expire + "Brief? FindFirstByOwnerOrderById(string a);", "")]
    [TestCase(Expire + "bool UpdateOneById(string a);", "")]
    [TestCase("List<Job> FindJobsByOwner(string a); List<Job> FindPageByOwner(string a); List<Job> FindOldByOwner(string a);", "")]
    [TestCase("List<Job> FindActiveByIsActiveTrue(); List<bool> FindExpiredByOwner(string a); Job? FindWithLinesById(string a);", "")]
    [TestCase("List<Brief> FindOwnerAndExpiredById(string a);", "")]
    [TestCase("[AcceptWarning(WarningKind.IgnoredSubject)] long CountPendingByOwner(string a);", "")]
    [TestCase("[AcceptWarning(WarningKind.DifferentItems)] long CountPendingByOwner(string a);", "MREP107 Pending")]
    [TestCase("List<Job> FindByLinesKindAndLinesPriceGreaterThan(string a, int b);", "MREP108 LinesPriceGreaterThan")]
    [TestCase("List<Job> FindByScoresGreaterThanAndScoresLessThan(int a, int b);", "MREP108 ScoresLessThan")]
    [TestCase("List<Job> FindByLinesKindOrLinesPrice(string a, int b); List<Job> FindByLinesKindAndLinesKind(string a, string b);", "")]
    [TestCase("[SameItem(false)] List<Job> FindByLinesKindAndLinesPrice(string a, int b);", "")]
    [TestCase(Changes + "WatchByOwner(string a, ChangePosition? b, Func<ChangePosition, Task>? c); " + Changes + "WatchAll();", "")]
    [TestCase("[Query(\"{ Owner: ?0 }\")] " + Changes + "Of(string a, ChangePosition? b);", "")]
    [TestCase(Changes + "WatchByOwnr(string a);", "MREP001 Ownr")]
    [TestCase(Changes + "WatchFirstByOwner(string a);", "MREP002 First")]
    [TestCase(Changes + "WatchByOwnerOrderById(string a);", "MREP002 Id")]
    [TestCase(Changes + "WatchByOwner(string b, Sort a);", "MREP008 Sort a")]
    [TestCase("List<Job> FindByOwner(string a, ChangePosition b);", "MREP008 ChangePosition b")]
    [TestCase("[SameItem] List<Job> FindByOwner(string a);", "MREP005 FindByOwner")]
    [TestCase("List<Job> FindByExpired([SkipIfNull] bool a);", "MREP004 [SkipIfNull] bool a")]
    [TestCase("[Query(\"{ Owner: ?0 }\")] List<Job> Of([SkipIfNull] string? a);", "MREP004 [SkipIfNull] string? a")]
    [TestCase("List<Job> FindByOwnerExists([SkipIfNull] bool? a);", "")]
    [TestCase(Filtered + "[\"{ 'one.Kind': ?1 }\"])] void Set(int a, string b);", "")]
    [TestCase(Filtered + "[\"{ 'one.Knd': ?1 }\"])] void Set(int a, string b);", "MREP104 Knd")]
    [TestCase(Filtered + "[\"{ 'one.Price': ?1 }\"])] void Set(int a, string b);", "MREP009 ?1")]
    [TestCase(Filtered + "[\"{ two: 1 }\"])] void Set(int a);", "MREP009 two")]
    [TestCase("int FindAndUpdateByOwner(string a, MongoDB.Driver.UpdateDefinition<Job> b); long EstimatedCount();", "")]
    [TestCase("int FindOneAndUpdateByOwner(string a, MongoDB.Driver.UpdateDefinition<Job> b);", "MREP002 One")]
    [TestCase("int FindByOwner(string a, MongoDB.Driver.UpdateDefinition<Line> b);", "MREP008 MongoDB.Driver.UpdateDefinition<Line> b")]
    public void The_analyzer_reports_what_a_strict_registration_refuses(string methods, string expected)
    {
        var compilation = Jobs(methods);
        var assembly = Assembly.Load(compilation.Image());

        Assert.That(compilation.Findings(), Is.EqualTo(expected));
        Assert.That(
            () => new ServiceCollection().AddMongoRepositories(mongo => mongo.Strict().AddRepositoriesFromAssembly(assembly)),
            expected == ""
                ? Throws.Nothing
                : Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains(compilation.Analyze()[0].Message()));
    }

    [TestCase("Job FindByOwner(string a);", "MREP109 Job")]
    [TestCase(Expire + "Job FindFirstByOwner(string a);", "MREP109 Job")]
    [TestCase("Task<Job> DeleteByOwnerAsync(string a);", "MREP109 Task<Job>")]
    [TestCase("Task<Job?> FindByOwnerAsync(string a); bool FindExpiredById(string a); List<Job> FindByOwner(string a);", "")]
    [TestCase("#nullable disable\nJob FindByOwner(string a);", "")]
    public void A_single_result_must_be_nullable(string methods, string expected)
    {
        var compilation = Jobs(methods);

        Assert.That(
            compilation.WithOptions(compilation.Options.WithNullableContextOptions(NullableContextOptions.Enable)).Findings(),
            Is.EqualTo(expected));
    }

    [TestCase("public class Service { [Transactional] public void Run() { } }", true)]
    [TestCase("public interface IS { void Run(); } public class S(IJobs jobs) : IS { [Transactional] public void Run() { } }", true)]
    [TestCase("public interface IMore : IJobs { [Transactional] private void Run() { } }", true)]
    [TestCase("public interface IMore : IJobs { [Transactional] void Run() { } }", false)]
    [TestCase("public interface IF { void Run(); } public class F : IF { [Transactional] public void Run() { } }", false)]
    public void Transactional_must_be_on_the_way_of_a_repository(string source, bool warns) => Assert.That(
        Jobs("", source).Findings(), Is.EqualTo(warns ? "MREP110 Transactional" : ""));

    private static Microsoft.CodeAnalysis.CSharp.CSharpCompilation Jobs(string methods, string more = "") =>
        Code.Library($"{Model}\n{more}\npublic interface IJobs : IRepository<Job, string>\n{{\n{methods}\n}}");
}
