namespace MongoRepositories.Analyzers.Tests;

/// <summary>Methods that are no queries, because other code answers them or may.</summary>
public class OtherAnswersTests
{
    private const string Fragment = """
        public interface ISearch<T> { List<T> FindByFuzzyText(string text); Task<int> ReindexAsync(); T FindByEmails(string[] all); }
        """;

    private const string FragmentClass = """
        public class Search<T> : ISearch<T>
        {
            public List<T> FindByFuzzyText(string text) => null;
            public Task<int> ReindexAsync() => null;
            public T FindByEmails(string[] all) => default;
        }
        """;

    private const string WithFragment = "public interface IPeople : IRepository<Person, string>, ISearch<Person>;";

    private const string BaseClass = """
        public class AppRepository<T, TId>(RepositoryContext<T, TId> context) : SimpleMongoRepository<T, TId>(context) where T : class
        {
            public Task<T> GetByIdOrThrowAsync(TId id, CancellationToken token = default) => null;
        }
        """;

    [TestCase("Person Save(Person person);")]
    [TestCase("Task<Person> SaveAsync(Person person);")]
    [TestCase("ValueTask<Person> Insert(Person person, CancellationToken token);")]
    [TestCase("List<Person> FindAllById(IEnumerable<string> ids);")]
    [TestCase("void DeleteAllById(IEnumerable<string> ids);")]
    [TestCase("Person Patch(string id, object changes);")]
    [TestCase("List<Person> FindByNothing() => []; static int CountByNothing() => 0; int Size => 1;")]
    public void A_redeclared_built_in_member_or_a_body_is_no_query(string method) =>
        Assert.That(Code.WithPerson($"public interface IPeople : IRepository<Person, string> {{ {method} }}").Findings(), Is.Empty);

    [Test]
    public void A_body_in_a_derived_interface_answers_the_base() => Assert.That(
        Code.WithPerson("""
            public interface IOdd { int CountByAeg(); }
            public interface IPeople : IRepository<Person, string>, IOdd { int IOdd.CountByAeg() => 1; }
            """).AsProgram().Findings(),
        Is.Empty);

    [Test]
    public void A_fragment_in_this_project_or_a_referenced_one_answers()
    {
        var shared = Code.Library(Fragment).AsReference();
        var implemented = Code.Library(FragmentClass, shared).AsReference();

        Assert.That(Code.WithPerson(Fragment + FragmentClass + WithFragment).AsProgram().Findings(), Is.Empty);
        Assert.That(Code.WithPerson(WithFragment).AddReferences(shared, implemented).AsProgram().Findings(), Is.Empty);
    }

    [Test]
    public void In_a_library_an_unimplemented_fragment_gets_a_warning_only_for_a_near_miss() =>
        Assert.That(Code.WithPerson(Fragment + WithFragment).Findings(), Is.EqualTo("MREP102 Emails"));

    [Test]
    public void In_a_program_every_unimplemented_method_gets_a_warning() => Assert.That(
        Code.WithPerson(Fragment + WithFragment).AsProgram().Findings(),
        Is.EqualTo("MREP102 FuzzyText | MREP102 Reindex | MREP102 Emails"));

    [Test]
    public void A_base_class_answers_its_namesakes_and_their_blocking_twins()
    {
        var repository = Code.Repository("Person GetByIdOrThrow(string id); Person FindByLastnme(string name);");

        Assert.That(Code.WithPerson(BaseClass + repository).Findings(), Is.EqualTo("MREP001 Lastnme"));
        Assert.That(
            Code.WithPerson(repository).AddReferences(Code.Library(BaseClass).AsReference()).Findings(), Is.EqualTo("MREP001 Lastnme"));
    }

    [Test]
    public void A_fake_of_the_repository_hides_no_mistake() => Assert.That(
        Code.WithPerson("""
            public interface IPeople : IRepository<Person, string> { Person FindByLastnme(string name); }
            public class Fake : IPeople { public Person FindByLastnme(string name) => null; }
            """).Findings(),
        Is.EqualTo("MREP001 Lastnme"));

    [TestCase("Task<T> GetByIdOrThrowAsync(string id); Task ArchiveAsync(T entity);", "")]
    [TestCase("List<T> FindByLastname(string name);", "")]
    [TestCase("List<T> FindByLastnme(string name);", "MREP102 Lastnme")]
    [TestCase("List<T> FindByAge(string age);", "MREP102 string age")]
    [TestCase("[Derive(\"FindByPlanet\")] List<T> Aliens(string planet);", "MREP001 Planet")]
    public void A_generic_base_is_checked_against_each_repository_that_closes_it(string method, string expected)
    {
        var open = $"public interface IBase<T> : IRepository<T, string> where T : class {{ {method} }}";

        Assert.That(Code.WithPerson(open).Findings(), Is.Empty);
        Assert.That(Code.WithPerson(open + "public interface IPeople : IBase<Person>;").Findings(), Is.EqualTo(expected));
    }

    [Test]
    public void A_mistake_that_is_inherited_from_another_assembly_is_shown_on_the_repository()
    {
        var shared = Code.Library("""
            public interface IBase<T> : IRepository<T, string> where T : class { [Derive("FindByPlanet")] List<T> Aliens(string planet); }
            """);

        foreach (var reference in new[] { shared.AsReference(), shared.ToMetadataReference() })
        {
            Assert.That(
                Code.WithPerson("public interface IPeople : IBase<Person>;").AddReferences(reference).Findings(),
                Is.EqualTo("MREP001 IPeople"));
        }
    }

    [TestCase("", "MREP001 Lastnme")]
    [TestCase("[NotARepository]", "MREP102 Lastnme")]
    public void A_mistake_in_a_closed_base_is_reported_once(string attribute, string expected) => Assert.That(
        Code.WithPerson(attribute + Code.Repository("Person FindByLastnme(string a);") + "public interface IMore : IPeople;").Findings(),
        Is.EqualTo(expected));

    [TestCase("Task ArchiveById(string id);", "MREP102 Archive")]
    [TestCase("void SetByAge(int age);", "MREP102 Set")]
    [TestCase("Person GetOrThrow(string id);", "MREP102 OrThrow")]
    public void A_name_of_another_form_may_be_a_base_classs_so_it_gets_a_warning(string method, string expected) =>
        Assert.That(Code.WithPerson(Code.Repository(method)).Findings(), Is.EqualTo(expected));

    [TestCase("[System.Diagnostics.CodeAnalysis.SuppressMessage(\"MongoRepositories\", \"MREP001\")]")]
    [TestCase("#pragma warning disable MREP001\n")]
    public void An_error_can_be_suppressed_for_a_method_that_is_answered_elsewhere(string suppression) =>
        Assert.That(Code.WithPerson(Code.Repository($"{suppression} Person FindBySlug(string slug);")).Findings(), Is.Empty);
}
