namespace MongoRepositories.Analyzers.Tests;

public class EntityWarningTests
{
    private const string Prelude = """
        using System.ComponentModel.DataAnnotations;
        using System.ComponentModel.DataAnnotations.Schema;
        public interface IVersioned { [Version] int Version { get; } }
        public record Token([Indexed(ExpireAfterSeconds = 60)] DateTime At);
        public record Session(int Id, [Indexed(ExpireAfterSeconds = 60)] DateTime At);
        static class Calls
        {
            public static string AddMongoRepositories(this string text) => text;
            public static string UseDataAnnotations(this string text) => text;
        }

        """;

    private const string Users = "public interface IUsers : IRepository<User, int>;";
    private const string Registers = """class SetUp { string Run() => "".AddMongoRepositories(); }""";
    private const string Honours = """class SetUp { string Run() => "".AddMongoRepositories().UseDataAnnotations(); }""";

    [TestCase("public record User(int Id, int Version) : IVersioned;", "MREP105 IUsers")]
    [TestCase("public record User(int Id, [Version] int Version) : IVersioned;", "")]
    [TestCase("public record User(int Id, [AcceptWarning(WarningKind.IgnoredAttribute)] int Version) : IVersioned;", "")]
    [TestCase("public record User(int Id, List<Token> Tokens);", "MREP106 IUsers")]
    [TestCase("public record User(int Id, Session Last);", "MREP106 IUsers")]
    [TestCase("public record User(int Id, [IgnoreIndexes] List<Token> Tokens, [DBRef] Session Last, Token Lease);", "")]
    public void A_declaration_that_loses_data_is_a_warning(string entity, string expected) =>
        Assert.That(Code.Library(Prelude + entity + Users).Findings(), Is.EqualTo(expected));

    [TestCase("[property: NotMapped] string Password")]
    [TestCase("[property: Timestamp] byte[] RowVersion")]
    public void A_data_annotation_is_a_warning_only_where_the_registration_is_seen_to_ignore_it(string member)
    {
        var source = $"{Prelude}public record User(int Id, {member});{Users}";

        Assert.That(Code.Library(source + Registers).AsProgram().Findings(), Is.EqualTo("MREP105 IUsers"));
        Assert.That(Code.Library(source + Honours).AsProgram().Findings(), Is.Empty);
        Assert.That(Code.Library(source).Findings(), Is.Empty);
    }

    [Test]
    public void What_data_annotations_make_right_is_no_error()
    {
        const string Source = Prelude + """
            public record Maker([property: Key] string Code);
            public record Brand(int Id, [property: Key] string Code);
            public record Product(
                int Id, [property: Key] string Sku, [property: Column("nme")] string Name, Maker Maker, [DBRef] Brand Brand);
            public record Row([property: Column("nme")] string Title, [property: NotMapped] string Note);
            public interface IProducts : IRepository<Product, string>
            {
                List<Row> FindByMakerId(string code);
                List<Product> FindByBrand(string code);
                [Query("{ nme: ?0 }")] List<Product> Named(string name);
            }
            """;

        Assert.That(Code.Library(Source).Findings(), Is.Empty);
        Assert.That(Code.Library(Source + Honours).AsProgram().Findings(), Is.Empty);
        Assert.That(Code.Library(Source + Registers).AsProgram().Findings(), Is.EqualTo("MREP103 string"));
    }
}
