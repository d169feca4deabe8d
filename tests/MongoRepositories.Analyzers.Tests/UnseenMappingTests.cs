namespace MongoRepositories.Analyzers.Tests;

/// <summary>What depends on converters, <c>Map</c> or another assembly's private members is never an error.</summary>
public class UnseenMappingTests
{
    private const string Model = """
        public readonly record struct Email(string Value);
        public enum Level { Low, High }
        public class Account(string owner)
        {
            private readonly List<string> _tags = [];
            [Field("pin")] private int Secret { get; set; }
            private int Hidden { get; set; }
            public string Id { get; }
            public string Owner => owner;
            public IReadOnlyList<string> Tags => _tags;
            public string Computed => Id + "!";
            [Transient] public string Draft { get; set; }
            public Email Email { get; set; }
            public Level Level { get; set; }
            [BsonRepresentation(BsonType.Int32)] public Level Rank { get; set; }
            public Guid Key { get; set; }
        }
        public class Savings : Account { public Savings() : base("") { } public string Owners { get; set; } }
        """;

    private const string SetUp = """
        static class SetUp
        {
            static void Configure(MongoRepositoriesBuilder mongo) => mongo
                .AddConverter<Email, string>(email => email.Value, text => new(text))
                .Map<Account>(account => account.Field(one => one.Draft, "draft"));
        }
        """;

    [TestCase("FindByIdAndOwnerAndTagsContainingAndSecret(string a, string b, string c, int d)", "")]
    [TestCase("FindByEmailAndEmailValueAndRankGreaterThan(Email a, string b, Level c)", "")]
    [TestCase("FindByEmailStartingWith(string a)", "MREP103 StartingWith")]
    [TestCase("FindByEmailIgnoreCase(Email a)", "MREP103 IgnoreCase")]
    [TestCase("FindByEmailNear(GeoPoint a)", "MREP103 Near")]
    [TestCase("FindByKeyStartingWith(string a)", "MREP103 StartingWith")]
    [TestCase("FindByLevelGreaterThan(Level a)", "MREP103 GreaterThan")]
    [TestCase("FindByHidden(int a)", "MREP103 Hidden")]
    [TestCase("FindByDraft(string a)", "MREP103 Draft")]
    [TestCase("FindByComputed(string a)", "MREP001 Computed")]
    [TestCase("FindByEmail(int a)", "MREP004 int a")]
    [TestCase("FindByLevelGreaterThan(string a)", "MREP103 GreaterThan | MREP004 string a")]
    [TestCase("FindByEmailStartingWithAndOwnr(string a, string b)", "MREP001 Ownr")]
    public void What_a_mapping_could_make_right_is_a_warning(string method, string expected) =>
        Assert.That(Code.Library(Model + Repository(method)).Findings(), Is.EqualTo(expected));

    [TestCase("FindByEmailStartingWith(string a)", "")]
    [TestCase("FindByDraft(string a)", "")]
    [TestCase("FindByOwnr(string a)", "MREP001 Ownr")]
    public void A_project_that_sets_up_the_mapping_is_trusted_with_it(string method, string expected) =>
        Assert.That(Code.Library(Model + SetUp + Repository(method)).Findings(), Is.EqualTo(expected));

    [TestCase("FindByIdAndOwnerAndTagsContaining(string a, string b, string c)", "")]
    [TestCase("FindBySecret(int a)", "MREP103 Secret")]
    [TestCase("FindByOwnr(string a)", "MREP001 Ownr")]
    [TestCase("FindByOwner(int a)", "MREP004 int a")]
    public void An_entity_of_another_assembly_may_have_private_members(string method, string expected) =>
        Assert.That(Code.Library(Repository(method), Code.Library(Model).AsReference()).Findings(), Is.EqualTo(expected));

    [TestCase("FindByEmailStartingWith(string a)")]
    [TestCase("FindByEmailIgnoreCase(Email a)")]
    [TestCase("FindByEmailGreaterThan(Email a)")]
    [TestCase("FindByEmailValueEndingWithOrderByEmail(string a)")]
    public void A_project_that_unwraps_is_trusted_with_its_wrappers(string method)
    {
        const string Unwrapping = "static class SetUp { static void Run(MongoRepositoriesBuilder m) => m.UnwrapSingleValueTypes(); }";

        Assert.That(Code.Library(Model + Unwrapping + Repository(method)).Findings(), Is.Empty);
    }

    [Test]
    public void An_id_that_Map_may_choose_is_assumed()
    {
        var library = Code.Library("""
            public record Book(string Isbn);
            public interface IBooks : IRepository<Book, string> { List<Book> FindByIdIn(string[] ids); }
            """);

        Assert.That(library.Findings(), Is.Empty);
        Assert.That(library.AsProgram().Findings(), Is.EqualTo("MREP103 string"));
    }

    [Test]
    public void JSON_may_name_a_member_of_a_subclass() => Assert.That(
        Code.Library(Model + """
            public interface IAccounts : IRepository<Account, string> { [Query("{ Owners: 'x', Ownr: 'y' }")] List<Account> Shared(); }
            """).Findings(),
        Is.EqualTo("MREP104 Ownr"));

    private static string Repository(string method) =>
        $"public interface IAccounts : IRepository<Account, string> {{ List<Account> {method}; }}";
}
