using Microsoft.CodeAnalysis;

namespace MongoRepositories.Analyzers.Tests;

public class DiagnosticTests
{
    [TestCase("List<Person> FindByLastnmeAndAge(string a, int b);", "MREP001 Lastnme")]
    [TestCase("List<Person> FindByAddressCty(string a);", "MREP001 Cty")]
    [TestCase("List<Person> FindByPlanet(string a);", "MREP001 Planet")]
    [TestCase("List<Person> FindByAgeOrderByEmialDesc(int a);", "MREP001 Emial")]
    [TestCase("List<Person> @FindByLastnme(string a);", "MREP001 @FindByLastnme")]
    [TestCase("List<Person> FindByAgeGraterThan(int a);", "MREP002 GraterThan")]
    [TestCase("List<Person> FnidByAge(int a);", "MREP002 Fnid")]
    [TestCase("List<Person> FindbyAge(int a);", "MREP002 Findby")]
    [TestCase("List<Person> FindByLastnameAndAgeBetween(string a, int b);", "MREP003 AgeBetween")]
    [TestCase("List<Person> FindByActiveTrue(bool active);", "MREP003 bool active")]
    [TestCase("List<Person> FindByAge(string age);", "MREP004 string age")]
    [TestCase("List<Person> FindByAge(out int age);", "MREP004 out int age")]
    [TestCase("Person FindById(int id);", "MREP004 int id")]
    [TestCase("List<Person> FindByAgeStartingWith(string a);", "MREP005 StartingWith")]
    [TestCase("List<Person> FindBySexStartingWith(string a);", "MREP005 StartingWith")]
    [TestCase("Task<string> CountByAge(int a);", "MREP006 Task<string>")]
    [TestCase("Page<Person> FindByAge(int a);", "MREP006 Page<Person>")]
    [TestCase("List<Person> FindByAge(int a, PageRequest page, Sort sort);", "MREP008 Sort sort")]
    [TestCase("[Derive(\"FindByActiveTrueAndAeg\")] List<Person> Adults(int a);", "MREP001 Aeg")]
    [TestCase("[Derive(\"Fetch\")] List<Person> Adults();", "MREP002 Fetch")]
    public void A_wrong_method_is_an_error_on_the_offending_part(string method, string expected)
    {
        var compilation = Code.WithPerson(Code.Repository(method));

        Assert.That(compilation.Findings(), Is.EqualTo(expected));
        Assert.That(compilation.Analyze().Single().Severity, Is.EqualTo(DiagnosticSeverity.Error));
    }

    [Test]
    public void The_message_names_the_method_and_what_was_meant() => Assert.That(
        Code.WithPerson(Code.Repository("List<Person> FindByLastnme(string a);")).Analyze().Single().Message(),
        Is.EqualTo("IPeople.FindByLastnme: Person has no stored property 'Lastnme'. Did you mean 'Lastname'?"));

    [Test]
    public void An_ambiguous_name_is_an_error() => Assert.That(
        Code.Library("""
            public record Place(string ZipCode);
            public record Zip(string Code);
            public record Shop(string Id, Place Address, Zip AddressZip);
            public interface IShops : IRepository<Shop, string> { List<Shop> FindByAddressZipCode(string code); }
            """).Findings(),
        Is.EqualTo("MREP007 FindByAddressZipCode"));

    [TestCase("[Query(\"{ Age: ?3 }\")]", "MREP009 ?3")]
    [TestCase("[Query(\"{ \\\"Email\\\":\\t\\u0027x\\x27, Age: ?aeg }\")]", "MREP009 ?aeg")]
    [TestCase("[Query(@\"{ \"\"Email\"\": 'x',\n Age: ?aeg }\")]", "MREP009 ?aeg")]
    [TestCase("[Query(\"\"\"{ \"Email\": 'x', Age: ?aeg }\"\"\")]", "MREP009 ?aeg")]
    [TestCase("[Query(\"\"\"\n    {\n\n  \n      \"Email\": 'x',\n      Age: ?aeg }\n    \"\"\")]", "MREP009 ?aeg")]
    [TestCase("[Query(\"\"\"\r\n    {\r\n\r\n      Age: ?aeg }\r\n    \"\"\")]", "MREP009 ?aeg")]
    [TestCase("[Query(\"{ Email: 'x', \" + \"Age: ?aeg }\")]", "MREP009 ?aeg")]
    [TestCase("const string Filter = \"{ Age: ?aeg }\"; [Query(Filter)]", "MREP009 Filter")]
    [TestCase("[Query(\"{ Age: ?0\")]", "MREP009 0")]
    [TestCase("[Query(\"{ Age: ?0 }\", Sort = \"{ Age: 22 }\")]", "MREP009 22")]
    [TestCase("[Query(\"{ Email: { $ne: ?age } }\")]", "MREP009 ?age")]
    [TestCase("[Query(\"{ Email: '?age', Skills: { $size: ?age }, Height: { $in: [?0, 1] } }\")]", "")]
    [TestCase("[Query(\"{ Age: ?age.Yers }\")]", "MREP009 Yers")]
    [TestCase("[Query(\"{}\", Count = true, Delete = true)]", "MREP009 Query(\"{}\", Count = true, Delete = true)")]
    [TestCase("[Aggregation(\"{ $match: { Age: ?0 } }\", \"{ $limit: ?7 }\")]", "MREP009 ?7")]
    [TestCase("[Aggregation(new[] { \"{ $match: { Age: ?0 } }\", \"{ $limit: ?7 }\" })]", "MREP009 ?7")]
    [TestCase("[Query(\"{ Age: 1 }\")]", "MREP003 int age")]
    [TestCase("[Query(\"{ Age: ?0, 'Address.Cty': 'x' }\")]", "MREP104 Cty")]
    [TestCase("[Query(\"{ Age: ?0, ShippingAddresses: { $elemMatch: { Stret: 'x' } } }\")]", "MREP104 Stret")]
    [TestCase("[Aggregation(\"{ $match: { Age: ?0 } }\", \"{ $group: { _id: '$Lastnme' } }\")]", "MREP104 Lastnme")]
    [TestCase("[Query(\"{ Age: ?0, Lastnme: 'x' }\"), QueryOptions(AllowUnmappedFields = true)]", "")]
    [TestCase("[Query(\"{ age: ?0, nick: 'x', created_at: null, legacy: 1, 'Labels.Emial': 1, _id: ?#tenant }\")]", "")]
    [TestCase("[Aggregation(\"{ $addFields: { Ages: ?0 } }\", \"{ $match: { Ages: 1 } }\")]", "")]
    public void A_mistake_in_JSON_is_underlined_inside_the_literal(string attribute, string expected) =>
        Assert.That(Code.WithPerson(Code.Repository($"{attribute} List<Person> Some(int age);")).Findings(), Is.EqualTo(expected));

    [TestCase("public class E { public ObjectId Id { get; set; } public string Name { get; set; } }", "MREP010 string")]
    [TestCase("public record E([Id] int Number, string Id);", "MREP010 string")]
    [TestCase("public record E(int Number);", "MREP010 string")]
    [TestCase("public record E([property: BsonId] string Code);", "")]
    [TestCase("public class B<T> { public T Id { get; private set; } } public class E : B<string>;", "")]
    [TestCase("public abstract class E;", "")]
    public void The_id_type_must_be_the_entitys(string entity, string expected) =>
        Assert.That(Code.Library($"{entity} public interface IEs : IRepository<E, string>;").Findings(), Is.EqualTo(expected));

    [Test]
    public void A_repository_of_two_entities_is_an_error() => Assert.That(
        Code.WithPerson("public interface IBoth : IRepository<Person, string>, IPredicateExecutor<Address>;").Findings(),
        Is.EqualTo("MREP011 IBoth"));

    [TestCase("FindByFirstnameAndLastname(string lastname, string firstname)", "MREP101 string lastname")]
    [TestCase("FindByAddressCityOrAgeOrEmail(string email, int age, string city)", "MREP101 string email")]
    [TestCase("FindByFirstnameInAndLastnameIn(string[] lastnames, string[] firstnames)", "MREP101 string[] lastnames")]
    [TestCase("FindByFirstnameAndLastname(string firstname, string lastname)", "")]
    [TestCase("FindByFirstnameAndLastname(string a, string b)", "")]
    [TestCase("FindByFirstnameOrLastname(string lastname, string lastName)", "")]
    [TestCase("FindByAgeAndEmail(int email, string age)", "")]
    public void Parameters_of_one_type_in_another_order_get_a_warning(string method, string expected) =>
        Assert.That(Code.WithPerson(Code.Repository($"List<Person> {method};")).Findings(), Is.EqualTo(expected));

    [TestCase("List<Persn> FindByAge(Itn age);")]
    [TestCase("List<Person> FindByAge(")]
    [TestCase("[Query(Missing)] List<Person> Some(int age);")]
    [TestCase("[Query(\"{ Age: ?0 }\", Sort = new[] { 1 })] List<Person> Some(int age);")]
    [TestCase("[Aggregation(null)] [Update(null)] [Derive(null)] List<Person> (int age);")]
    public void Code_that_does_not_compile_never_crashes_it(string method) =>
        Assert.That(Code.WithPerson(Code.Repository(method)).Findings(compiles: false), Does.Not.Contain("AD0001"));

    [Test]
    public void A_type_that_the_compiler_cannot_find_is_left_to_the_compiler() =>
        Assert.That(Code.WithPerson(Code.Repository("List<Person> FindByAge(Itn age);")).Findings(compiles: false), Is.Empty);
}
