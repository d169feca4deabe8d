using Microsoft.CodeAnalysis.CSharp;

namespace MongoRepositories.Analyzers.Tests;

public class PlainInterfaceTests
{
    private const string Entity = "public record Memo(int Id, string Owner, bool Draft);";
    private const string Memos = "public interface IMemos { long DeleteByOwner(string owner); long Purge(string owner); }";
    private const string Purge = """[Derive("DeleteByOwner")] abstract long IMemos.Purge(string owner);""";

    [TestCase("Task Save(Memo memo); ValueTask<Memo> FindByIdAsync(int key); void SaveAll(List<Memo> memos); Memo[] FindAll();", "")]
    [TestCase("int Count(System.Linq.Expressions.Expression<Func<Memo, bool>> where); void Patch(int id, Memo changes);", "")]
    [TestCase("List<Memo> FindByOwner(string owner); bool Knows(string owner) => true;", "")]
    [TestCase("List<Memo> FindByOnwer(string owner);", "MREP001 IMemos")]
    [TestCase("void Add(Memo memo);", "MREP102 IMemos")]
    public void An_interface_of_another_project_is_checked_at_the_call(string members, string findings)
    {
        var domain = Code.Library($"{Entity} public interface IMemos {{ {members} }}").AsReference();

        var found = Code.Library(Adding("IMemos, Memo, int"), domain).Findings();

        Assert.That(found.Split(" | ").Distinct(), Is.EqualTo(new[] { findings }));
    }

    [Test]
    public void The_id_is_checked() => Assert.That(
        Code.Library($"{Entity} public interface IMemos; {Adding("IMemos, Memo, long")}").Findings(), Is.EqualTo("MREP010 IMemos"));

    [Test]
    public void A_generic_helper_is_left_alone() => Assert.That(
        Code.Library("""
            public interface IStore<T> { T FindByName(string name); }
            static class SetUp { static void Add<T>(MongoRepositoriesBuilder m) where T : class => m.AddRepository<IStore<T>, T, int>(); }
            """).Findings(),
        Is.Empty);

    [TestCase(Purge, "")]
    [TestCase("""[Query("{ Owner: ?o }", Delete = true), Transactional] abstract long IMemos.Purge(string o);""", "")]
    [TestCase("""[Query("{ Owner: ?o }", Delete = true)] new long Purge(string o);""", "")]
    [TestCase("""[Derive("DeleteByOnwer")] abstract long IMemos.Purge(string owner);""", "MREP001 IStored")]
    public void The_attributes_of_a_redeclaration_count_in_a_plain_interface(string member, string findings) => Assert.That(
        Code.Library($"{Entity} {Memos} public interface IStored : IMemos {{ {member} }} {Adding("IStored, Memo, int")}")
            .AsProgram().Findings(),
        Is.EqualTo(findings));

    [TestCase("", "")]
    [TestCase("""[Derive("DeleteByOnwer")] abstract long IMemos.DeleteByOwner(string owner);""", "MREP112 Onwer")]
    [TestCase("""
        [Derive("DeleteByOnwer"), AcceptWarning(WarningKind.InvalidRedeclaration)] abstract long IMemos.DeleteByOwner(string owner);
        """, "")]
    [TestCase("""[Derive("CountByDarftTrue")] abstract long ICrudRepository<Memo, int>.Count();""", "MREP112 Darft")]
    [TestCase("[IgnoreQueryFilters] abstract Memo ICrudRepository<Memo, int>.Save(Memo memo);", "")]
    [TestCase("""[Derive("DeleteByOwnerAndDraftTrue")] new long DeleteByOwner(string owner);""", "MREP111 DeleteByOwner")]
    [TestCase("[Transactional, AcceptWarning(WarningKind.HiddenMethod)] new long DeleteByOwner(string owner);", "")]
    [TestCase("new long DeleteByOwner(string owner);", "")]
    public void They_count_in_any_other_repository(string member, string findings) =>
        Assert.That(Stored($"public interface IStored : IMemos, IMongoRepository<Memo, int> {{ {Purge} {member} }}"), Is.EqualTo(findings));

    [TestCase("DeleteByOwner", "")]
    [TestCase("DeleteByOwnerAndDraftTrue", "MREP112 Purge")]
    public void A_diamond_must_agree(string name, string findings) => Assert.That(
        Stored($$"""
            public interface ILeft : IMemos { {{Purge}} }
            public interface IRight : IMemos { [Derive("{{name}}")] abstract long IMemos.Purge(string owner); }
            public interface IStored : ILeft, IRight, IRepository<Memo, int>;
            """),
        Is.EqualTo(findings));

    private static string Stored(string source) =>
        Code.Library($"{Entity} {Memos}").AddSyntaxTrees(CSharpSyntaxTree.ParseText(source)).AsProgram().Findings();

    private static string Adding(string types) =>
        $"static class SetUp {{ static void Add(MongoRepositoriesBuilder mongo) => mongo.AddRepository<{types}>(); }}";
}
