using MongoRepositories.Grammar;

namespace MongoRepositories.UnitTests.Grammar;

public class NameProblemTests
{
    [TestCase("FindByLastnme", "UnknownProperty", "Lastnme", "Lastname")]
    [TestCase("FindByLastNameAndAge", "UnknownProperty", "LastName", "Lastname")]
    [TestCase("FindByAgeAndEmialIsNullAsync", "UnknownProperty", "Emial", "Email")]
    [TestCase("FindByAdressCity", "UnknownProperty", "Adress", "Address")]
    [TestCase("FindByAddressZipCde", "UnknownProperty", "ZipCde", "ZipCode")]
    [TestCase("FindByLastnmeAndFirstnme", "UnknownProperty", "Lastnme", "Lastname")]
    [TestCase("FindByAgeOrderByCreatdAtDesc", "UnknownProperty", "CreatdAt", "CreatedAt")]
    [TestCase("FindByAgeGreaterThen", "NameSyntax", "GreaterThen", "GreaterThan")]
    [TestCase("FindByAgeGreaterThanEquals", "NameSyntax", "GreaterThanEquals", "GreaterThanEqual")]
    [TestCase("FindByEmailIgnorCase", "NameSyntax", "IgnorCase", "IgnoreCase")]
    [TestCase("FindByAgeOrderbyEmail", "NameSyntax", "Orderby", "OrderBy")]
    [TestCase("FnidByAge", "NameSyntax", "Fnid", "Find")]
    [TestCase("FindbyAge", "NameSyntax", "Findby", "FindBy")]
    public void A_slip_gets_a_suggestion(string name, string kind, string underlined, string suggestion)
    {
        var problem = FakeModel.People.Refuse(name + "()");

        Assert.That((problem.Kind.ToString(), Underlined(name, problem), problem.Suggestion), Is.EqualTo((kind, underlined, suggestion)));
        Assert.That(problem.Message, Does.Contain($"Did you mean '{suggestion}'?"));
    }

    [TestCase("FindByAddressPlanetIn", "Planet", "Address has no stored property 'Planet'. Use one of Street, City, ZipCode, Country.")]
    [TestCase("FindByShoeSizeAndAge", "ShoeSize", "Person has no stored property 'ShoeSize'.")]
    [TestCase("FindBySkillsSize", "Size", "'Size' is not a keyword")]
    [TestCase("FetchByAge", "Fetch", "'Fetch' is not a query verb")]
    [TestCase("FindByOrLastname", "Or", "has no property before it")]
    [TestCase("FindByAgeAnd", "FindByAgeAnd", "ends where a property should follow")]
    [TestCase("FindByAgeDesc", "Desc", "after OrderBy")]
    [TestCase("FindByOrderByAgeOrderByEmail", "OrderBy", "appears twice")]
    [TestCase("FindByOrderByAgeAndEmail", "And", "separated by Asc or Desc")]
    [TestCase("FindByOrderByAgeEmail", "Email", "Only the last sort key")]
    [TestCase("FindByOrderByBossAge", "BossAge", "Boss is a reference")]
    [TestCase("FindPeopleTop3By", "Top3", "directly after the verb")]
    [TestCase("FindFirstTop3By", "Top3", "second limit")]
    [TestCase("FindTop0By", "Top0", "from 1 to")]
    [TestCase("FindTop99999999999By", "Top99999999999", "from 1 to")]
    [TestCase("DeleteInactive", "Inactive", "would match every document")]
    [TestCase("FindAllAdultsAsync", "Adults", "would match every document")]
    [TestCase("FindAdultsOrderByAge", "Age", "To sort, write 'ByOrderBy'")]
    [TestCase("FindBySexGreaterThan", "GreaterThan", "alphabetical. Use In")]
    [TestCase("FindByAgeIgnoreCase", "IgnoreCase", "needs text")]
    [TestCase("FindByEmailIsNullIgnoreCase", "IgnoreCase", "no effect on IsNull")]
    public void A_mistake_is_underlined_and_explained(string name, string underlined, string explanation)
    {
        var problem = FakeModel.People.Refuse(name + "()");

        Assert.That(problem.Message, Does.Contain(explanation));
        Assert.That(Underlined(name, problem), Is.EqualTo(underlined));
    }

    [Test]
    public void Independent_problems_are_all_reported() => Assert.That(
        FakeModel.People.Analyze("string CountByAgeTrue(Sort, Sort)").Problems.Select(problem => problem.Kind),
        Is.EqualTo([ProblemKind.UnsuitableKeyword, ProblemKind.SpecialParameter, ProblemKind.ReturnType]));

    [TestCase("lastname", "Lastname")]
    [TestCase("Lsatname", "Lastname")]
    [TestCase("Aeg", "Age")]
    [TestCase("Planet", null)]
    [TestCase("", null)]
    public void The_closest_word_must_be_near(string word, string closest) =>
        Assert.That(Spelling.Closest(word, ["Firstname", "Lastname", "Age"]), Is.EqualTo(closest));

    private static string Underlined(string name, Problem problem) => name.Substring(problem.Span.Start, problem.Span.Length);
}
