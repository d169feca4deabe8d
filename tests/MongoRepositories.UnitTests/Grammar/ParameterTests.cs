using MongoRepositories.Grammar;

namespace MongoRepositories.UnitTests.Grammar;

public class ParameterTests
{
    [TestCase("Value", "Age(long?)", "Height(decimal)", "Boss(Employee)", "Boss(string)", "Extra(Guid)", "AgeIn(int)", "PhotoIn(byte[])")]
    [TestCase("Value", "Skills(HashSet<string>)", "AgeBetween(int, double)", "ExtraIn(byte[])", "ExtraContaining(int)")]
    [TestCase("Item", "Skills(string)", "ScoresAfter(int)", "ScoresBetween(int, int)", "SkillsIn(string)", "FriendsContaining(string)")]
    [TestCase("List", "AgeIn(List<long>)", "SkillsNotIn(string[])", "SkillsContaining(string[])", "BossIn(string[])", "ExtraIn(int[])")]
    [TestCase("Interval", "AgeBetween(Interval<int>)", "ScoresBetween(Interval<double>)")]
    [TestCase("Text", "EmailContaining(string)", "SkillsStartingWith(string)", "ExtraLike(string)")]
    [TestCase("Pattern", "EmailLike(Regex)", "SkillsRegex(BsonRegularExpression)", "EmailContaining(Regex)")]
    [TestCase("None", "AgeExists()", "AgeExists(bool)", "AddressEmpty()", "PairWithin(GeoJsonPolygon<C>)", "ExtraWithin(GeoCircle)")]
    [TestCase("None", "HomeNear(GeoPoint, Distance, Distance)", "PairNear(GeoJsonPoint<C>, Interval<Distance>)")]
    public void Arguments_have_a_form(string form, params string[] conditions) => Assert.That(
        conditions.Select(condition => FakeModel.People.Accept("FindBy" + condition).Branches[0][0].Form.ToString()), Is.All.EqualTo(form));

    [TestCase("ParameterType", "Age(string)", "Sex(string)", "AgeIn(string[])", "Boss(int)", "EmailLike(int)", "Age(int[])")]
    [TestCase("ParameterType", "AgeBetween(Interval<string>)", "HomeNear(GeoBox)", "HomeWithin(GeoPoint)", "Age(out int)")]
    [TestCase("ParameterType", "AgeIn(ReadOnlySpan<int>)", "SkillsIgnoreCase(string[])", "ExtraIgnoreCase(int)")]
    [TestCase("ParameterCount", "Age()", "AgeBetween(int)", "EmailAndAge(int)", "ActiveTrue(bool)", "AgeExists(int)")]
    [TestCase("ParameterCount", "HomeNear(GeoPoint, Distance, Distance, Distance)")]
    [TestCase("UnsuitableKeyword", "AgeTrue()", "AgeEmpty()", "SexEmpty()", "ActiveAfter(bool)", "AddressAfter(Address)")]
    [TestCase("UnsuitableKeyword", "SexLike(string)", "SexIgnoreCase(Sex)", "LabelsContaining(string)", "SkillsNear(GeoPoint)")]
    [TestCase("UnsuitableKeyword", "HomeNearOrAge(GeoPoint, int)", "HomeNearAndPairNear(GeoPoint, GeoPoint)")]
    [TestCase("UnsuitableKeyword", "HomeNear(GeoPoint, TextCriteria)", "AgeLike(string)")]
    [TestCase("AmbiguousName", "AgeExistsAndEmailExists(bool)")]
    public void Wrong_arguments_and_keywords_are_refused(string kind, params string[] conditions) => Assert.That(
        conditions.Select(condition => FakeModel.People.Refuse("FindBy" + condition).Kind.ToString()), Is.All.EqualTo(kind));

    [TestCase("FindByEmailAndAge(Sort, string, string)", 2)]
    [TestCase("FindByAgeBetween(int, string)", 1)]
    [TestCase("FindAllOrderByAge(int)", 0)]
    [TestCase("FindBy(CancellationToken, CancellationToken)", 1)]
    [TestCase("FindBy(PageRequest, Sort)", 1)]
    [TestCase("FindBy(Limit?, PageRequest)", 0)]
    [TestCase("FindTop3By(Limit)", 0)]
    [TestCase("FindBy(ScrollPosition)", 0)]
    [TestCase("Person FindBy(PageRequest)", 0)]
    [TestCase("int CountBy(Sort)", 0)]
    [TestCase("bool ExistsBy(PageRequest)", 0)]
    [TestCase("DeleteBy(Limit)", 0)]
    [TestCase("void DeleteBy(Sort)", 0)]
    public void A_problem_points_at_its_parameter(string method, int position)
    {
        var problem = FakeModel.People.Refuse(method);

        Assert.That(problem.Parameter, Is.EqualTo(position));
        Assert.That(problem.Message, Does.Contain($" p{position}'"));
    }

    [Test]
    public void Special_parameters_may_stand_anywhere()
    {
        var method = FakeModel.People.Accept(
            "Window<Person> FindByAgeBetween(Sort, int, Limit?, ScrollPosition, int, TextCriteria, Collation, CancellationToken)");

        Assert.That(method.Branches[0][0].Parameters, Is.EqualTo([1, 4]));
        Assert.That(
            method.Special,
            Is.EqualTo(new SpecialParameters { Sort = 0, Limit = 2, Scroll = 3, Text = 5, Collation = 6, Cancellation = 7 }));
    }

    [Test]
    public void An_optional_argument_goes_to_the_condition_that_needs_it() => Assert.That(
        FakeModel.People.Accept("FindByAgeExistsAndActive(bool)").Branches[0].Select(c => c.Parameters.Count), Is.EqualTo([0, 1]));

    [TestCase("void IncrementVisitsByEmail(string, int)")]
    [TestCase("Task<long> FindAndRaiseByEmailAsync(string, int)")]
    [TestCase("bool SetFirstnameByEmail(string, int)")]
    public void An_update_takes_any_verb_and_leaves_parameters_to_placeholders(string declaration)
    {
        var method = FakeModel.People.Accept(declaration, view => view with { HasUpdate = true, PlaceholderParameters = [1] });

        Assert.That((method.Action, method.Branches[0][0].Parameters.Single()), Is.EqualTo((QueryAction.Update, 0)));
    }

    [TestCase("void UpdateFirst3ByAge(int)", "applies to every match")]
    [TestCase("void UpdateByAgeOrderByEmail(int)", "applies to every match")]
    [TestCase("void Deactivate()", "write 'DeactivateAll'")]
    [TestCase("void UpdateByAge(int, int)", "Nothing uses")]
    [TestCase("Person UpdateByAge(int)", "void, int, long or bool")]
    public void A_wrong_update_is_refused(string method, string explanation) =>
        Assert.That(FakeModel.People.Refuse(method, view => view with { HasUpdate = true }).Message, Does.Contain(explanation));

    [Test]
    public void A_declared_query_ignores_the_name_but_not_unused_parameters()
    {
        static MethodView Declared(MethodView view) => view with { DeclaredAction = QueryAction.Find, PlaceholderParameters = [0] };

        var method = FakeModel.People.Accept("FindTop3ByNonsense(int, Sort)", Declared);

        Assert.That((method.Branches.Count, method.Top, method.Special.Sort), Is.EqualTo((0, (int?)null, 1)));
        Assert.That(FakeModel.People.Refuse("Lookup(int, int)", Declared).Parameter, Is.EqualTo(1));
    }
}
