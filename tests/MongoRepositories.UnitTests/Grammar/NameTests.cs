using System.Globalization;
using MongoRepositories.Grammar;

namespace MongoRepositories.UnitTests.Grammar;

public class NameTests
{
    [TestCase("Age", "int", "Equal", "_ Is Equals")]
    [TestCase("Age", "int", "NotEqual", "Not IsNot")]
    [TestCase("Age", "int", "GreaterThan", "GreaterThan IsGreaterThan After IsAfter")]
    [TestCase("Age", "int", "GreaterThanEqual", "GreaterThanEqual IsGreaterThanEqual")]
    [TestCase("Age", "int", "LessThan", "LessThan IsLessThan Before IsBefore")]
    [TestCase("Age", "int", "LessThanEqual", "LessThanEqual IsLessThanEqual")]
    [TestCase("Age", "int, int", "Between", "Between IsBetween")]
    [TestCase("Age", "", "Null", "Null IsNull")]
    [TestCase("Age", "", "NotNull", "NotNull IsNotNull")]
    [TestCase("Active", "", "True", "True IsTrue")]
    [TestCase("Active", "", "False", "False IsFalse")]
    [TestCase("Age", "bool", "Exists", "Exists")]
    [TestCase("Skills", "", "Empty", "Empty IsEmpty")]
    [TestCase("Skills", "", "NotEmpty", "NotEmpty IsNotEmpty")]
    [TestCase("Age", "int[]", "In", "In IsIn")]
    [TestCase("Age", "int[]", "NotIn", "NotIn IsNotIn")]
    [TestCase("Email", "string", "StartingWith", "StartingWith IsStartingWith StartsWith")]
    [TestCase("Email", "string", "EndingWith", "EndingWith IsEndingWith EndsWith")]
    [TestCase("Email", "string", "Containing", "Containing IsContaining Contains")]
    [TestCase("Email", "string", "NotContaining", "NotContaining IsNotContaining NotContains")]
    [TestCase("Email", "string", "Like", "Like IsLike")]
    [TestCase("Email", "string", "NotLike", "NotLike IsNotLike")]
    [TestCase("Email", "string", "Regex", "Regex Matches MatchesRegex")]
    [TestCase("Home", "GeoPoint", "Near", "Near IsNear")]
    [TestCase("Home", "GeoBox", "Within", "Within IsWithin")]
    public void Every_alias_gives_its_keyword(string property, string parameters, string keyword, string aliases) => Assert.That(
        aliases.Split(' ').Select(alias => FakeModel.People.Tree($"FindBy{property}{alias.Trim('_')}({parameters})")),
        Is.All.EqualTo($"{property} {keyword}"));

    [TestCase("FindByAgeAndEmailOrActiveTrue(int, string)", "Age Equal & Email Equal | Active True")]
    [TestCase("FindByOrganizationOrOrderNumber(string, string)", "Organization Equal | OrderNumber Equal")]
    [TestCase("FindByBossBossFriendsAddressCountry_Code(string)", "Boss.Boss.Friends.Address.Country.Code Equal")]
    [TestCase("FindBy_Age_In_Or_Email_OrderBy_Age_Desc_Async(int[], string)", "Age In | Email Equal ^ Age-")]
    [TestCase("FindByEmailIgnoringCaseLikeAndNotesRegexIgnoreCase(string, Regex)", "Email Like/i & Notes Regex/i")]
    [TestCase("FindByEmailAndAgeAndSexAllIgnoreCaseOrderByAge(string, int, Sex)", "Email Equal/i & Age Equal & Sex Equal ^ Age+")]
    [TestCase("FindByEmailAfterAndSkillsOrderByAgeAllIgnoreCase(string, string)", "Email GreaterThan & Skills Equal/i ^ Age+")]
    [TestCase("FindByExtraAndExtraAndSkillsAllIgnoreCase(int, string, string[])", "Extra Equal & Extra Equal/i & Skills Equal")]
    [TestCase("FindAllOrderByAge()", "^ Age+")]
    [TestCase("FindTop3OrderByAgeDescEmailAsync()", "^ Age- ^ Email+")]
    [TestCase("FindOrderByAge()", "^ Age+")]
    [TestCase("FindOrderByAge(int)", "Age Equal")]
    [TestCase("FindPurchaseOrderByActiveTrue()", "Active True")]
    [TestCase("FindBystandersByAge(int)", "Age Equal")]
    [TestCase("QueryAllAsync()", "")]
    [TestCase("int Count()", "")]
    [TestCase("bool ExistsByAge(int)", "Age Equal")]
    [TestCase("void DeleteAll()", "")]
    public void A_name_gives_its_tree(string method, string tree) => Assert.That(FakeModel.People.Tree(method), Is.EqualTo(tree));

    [TestCase("FindFirst()", 1)]
    [TestCase("FindTop3()", 3)]
    [TestCase("FindFirstPersonBy()", 1)]
    [TestCase("FindTop10DistinctPeopleBy()", 10)]
    [TestCase("FindFirstnameBy()", null)]
    [TestCase("FindTopicsBy()", null)]
    public void First_and_Top_limit_only_as_whole_words(string method, int? top) =>
        Assert.That(FakeModel.People.Accept(method).Top, Is.EqualTo(top));

    [TestCase("FindFirstNameBy()", null, "FirstName")]
    [TestCase("FindTop1NameBy()", 1, "Name")]
    [TestCase("FindFirstFirstNamesBy()", 1, "FirstName")]
    [TestCase("FindDistinctCreatedByByName(string)", null, "CreatedBy")]
    public void A_property_in_the_subject_keeps_its_words(string declaration, int? top, string selected)
    {
        var method = FakeModel.With("string FirstName Name CreatedBy").Accept("List<string> " + declaration);

        Assert.That((method.Top, FakeModel.Path(method.Selected)), Is.EqualTo((top, selected)));
    }

    [TestCase("int age", "FindByAge(int)", "age Equal")]
    [TestCase("int age Age", "FindByAgeAnd_age(int, int)", "Age Equal & age Equal")]
    [TestCase("int _rank, Person Boss", "FindBy_rankAndBoss__rank(int, int)", "_rank Equal & Boss._rank Equal")]
    [TestCase("int A _A, Person Boss", "FindByBoss_AAndBoss__A(int, int)", "Boss.A Equal & Boss._A Equal")]
    [TestCase("int zip_code", "FindByZip_codeIn(int[])", "zip_code In")]
    [TestCase("int 年齢 größe état", "FindBy年齢AndGrößeOrÉtat(int, int, int)", "年齢 Equal & größe Equal | état Equal")]
    [TestCase("bool RunAsync", "FindByRunAsync(bool)", "RunAsync Equal")]
    [TestCase("bool RunAsync Run", "FindByRunAsyncAsync(bool)", "RunAsync Equal")]
    [TestCase("int Terms Conditions TermsAndConditions", "FindByTermsAndConditions(int)", "TermsAndConditions Equal")]
    [TestCase("int Terms Conditions TermsAndConditions", "FindByTermsAndConditions(int, int)", "Terms Equal & Conditions Equal")]
    [TestCase("bool LoggedIn, DateTime Logged", "FindByLoggedIn(bool)", "LoggedIn Equal")]
    [TestCase("bool LoggedIn, DateTime Logged", "FindByLoggedIn(DateTime[])", "Logged In")]
    [TestCase("int Zip BossZip, Person Boss", "FindByBossZipOrderByBossZip(int)", "BossZip Equal ^ BossZip+")]
    [TestCase("int Zip BossZip, Person Boss", "FindByBoss_Zip(int)", "Boss.Zip Equal")]
    [TestCase("int Zip Boss_Zip, Person Boss", "FindByBoss_Zip(int)", "Boss_Zip Equal")]
    [TestCase("int Zip Boss_Zip BossZip, Person Boss", "FindByBoss__Zip(int)", "Boss.Zip Equal")]
    public void The_model_and_the_parameters_settle_a_name(string members, string method, string tree) =>
        Assert.That(FakeModel.With(members).Tree(method), Is.EqualTo(tree));

    [TestCase("int Do DoNot", "FindByDoNot", "(int)", "FindByDoNot_Is", "FindByDo_Not")]
    [TestCase("int Run RunAsync", "FindByRunAsync", "(int)", "FindByRunAsync_Is", "FindByRun_IsAsync")]
    [TestCase("int A C AOrB BAndC", "FindByAOrBAndC", "(int, int)", "FindByA_Is_Or_BAndC_Is", "FindByAOrB_Is_And_C_Is")]
    [TestCase("Person A AB, int C BC", "FindByABC", "(int)", "FindByA_BC_Is", "FindByAB_C_Is")]
    [TestCase("int Job JobDesc", "FindByOrderByJobDesc", "()", "FindByOrderBy_JobDesc_Asc", "FindByOrderBy_Job_Desc")]
    public void An_ambiguity_shows_a_working_name_for_each_reading(string members, string name, string list, string first, string second)
    {
        var model = FakeModel.With(members);

        var problem = model.Refuse(name + list);

        Assert.That(problem.Kind, Is.EqualTo(ProblemKind.AmbiguousName));
        Assert.That(problem.Message, Does.Contain($"'{first}' for the first or '{second}' for the second"));
        Assert.That(model.Tree(first + list), Is.Not.EqualTo(model.Tree(second + list)));
    }

    [Test]
    public void Spans_cover_each_criterion_and_sort_key()
    {
        const string Name = "FindByAgeInAnd_EmailLikeIgnoreCaseOrderByAddressCityDescAsync";

        var method = FakeModel.People.Accept(Name + "(int[], string)");

        var spans = method.Branches[0].Select(criterion => criterion.Span).Append(method.Orders[0].Span);
        Assert.That(spans.Select(s => Name.Substring(s.Start, s.Length)), Is.EqualTo(["AgeIn", "EmailLikeIgnoreCase", "AddressCityDesc"]));
    }

    [Test]
    [SetCulture("tr-TR")]
    public void The_culture_does_not_matter()
    {
        Assert.That(CultureInfo.CurrentCulture.Name, Is.EqualTo("tr-TR"));
        Assert.That(FakeModel.With("int id").Tree("FindByIdIn(int[])"), Is.EqualTo("id In"));
        Assert.That(Spelling.Closest("id", ["ID"]), Is.EqualTo("ID"));
    }
}
