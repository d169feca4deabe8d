using MongoRepositories.CodeFixes;

namespace MongoRepositories.Analyzers.Tests;

public class FixTests
{
    [TestCase("Person FindByLastnmeAndAge(string a, int b); Person Any() => FindByLastnmeAndAge(null, 1);", "Lastnme", "Lastname")]
    [TestCase("Person FindByAgeGraterThan(int a);", "Grater", "Greater")]
    [TestCase("Person FnidByAge(int a);", "Fnid", "Find")]
    [TestCase("[Derive(\"FindByAddressCty\")] Person Local(string a);", "Cty", "City")]
    [TestCase("[Query(\"\"\"{ \"Address.Cty\": ?0 }\"\"\")] Person Local(string a);", "Cty", "City")]
    [TestCase("[Query(\"{ Email: ?like.Emial }\")] Person Twin(Person like);", "Emial", "Email")]
    public async Task The_spelling_is_corrected_in_the_declaration_and_its_calls(string method, string wrong, string right)
    {
        using var editor = new Editor(Code.Repository(method));

        Assert.That(await editor.FixAsync(new SpellingFix()), Is.EqualTo(Code.Repository(method.Replace(wrong, right))));
        Assert.That(await editor.FindingsAsync(), Is.Empty);
    }

    [Test]
    public async Task No_spelling_is_offered_for_a_word_that_resembles_nothing()
    {
        using var editor = new Editor(Code.Repository("Person FindByPlanet(string a);"));

        Assert.That(await editor.FixAsync(new SpellingFix()), Is.Null);
    }

    [TestCase("Person FindByLastnameAndHeightBetweenAndActiveTrue", "", "string lastname, int heightFrom, int heightTo")]
    [TestCase("Person FindBySexInAndSkillsContainingAndURLLike", "", "IEnumerable<Sex> sexes, string skills, string url")]
    [TestCase("Person FindByAddressCityOrShippingAddressesCity", "", "string city, string city2")]
    [TestCase("Task<Page<Person>> FindByAgeAsync", "", "int age, PageRequest page, CancellationToken cancellationToken = default")]
    [TestCase("Window<Person> FindByAge", "", "int age, ScrollPosition position, Limit limit")]
    [TestCase("Person FindByFirstnameAndLastname", "string lastname", "string firstname, string lastname")]
    [TestCase("Person FindByAgeAndEmail", "string mail, long years", "long years, string mail")]
    [TestCase("Person FindByAge", "string age, Sort sort, Limit limit = default", "int age, Sort sort, Limit limit = default")]
    [TestCase("Person FindByActiveTrue", "bool active", "")]
    [TestCase("Person FindByEmailAndAge", "string email = null", "string email, int age")]
    [TestCase("Person FindByAgeInAndEmail", "params int[] ages", "int[] ages, string email")]
    [TestCase("[Derive(\"FindByAgeGreaterThan\")] Person Older", "", "int age")]
    public async Task The_parameters_are_taken_from_the_name(string method, string before, string after)
    {
        using var editor = new Editor(Code.Repository($"    {method}({before}); // kept"));

        Assert.That(await editor.FixAsync(new ParameterFix()), Is.EqualTo(Code.Repository($"    {method}({after}); // kept")));
        Assert.That(await editor.FindingsAsync(), Is.Empty);
    }

    [Test]
    public async Task A_generated_parameter_compiles_when_its_name_is_a_keyword_and_its_type_is_not_imported()
    {
        using var editor = new Editor("""
            namespace Far { public enum Kind { A } }
            public record Entry(string Id, Far.Kind Event, GeoPoint Place);
            public interface IEntries : IRepository<Entry, string> { List<Entry> FindByEventAndPlaceNear(); }
            """);

        Assert.That(await editor.FixAsync(new ParameterFix()), Does.Contain("(Far.Kind @event, GeoPoint place)"));
        Assert.That(await editor.FindingsAsync(), Is.Empty);
    }

    [Test]
    public async Task Parameters_that_placeholders_count_are_left_alone()
    {
        using var editor = new Editor(Code.Repository("[Update(\"{ $set: { Email: ?0 } }\")] void UpdateByAge(string email);"));

        Assert.That(await editor.FixAsync(new ParameterFix()), Is.Null);
    }
}
